package org.graupel.lang.nodes.operators;

import com.oracle.truffle.api.CompilerDirectives.TruffleBoundary;
import com.oracle.truffle.api.nodes.ExplodeLoop;
import org.graupel.lang.nodes.PositionedNode;
import org.graupel.lang.runtime.Captures;
import org.graupel.lang.runtime.ExprNode;
import org.graupel.lang.runtime.NixType;
import org.graupel.lang.source.Position;
import org.graupel.lang.value.NixList;

/** {@code a ++ b ++ …}, copied once however long the chain is. */
public final class ConcatNode extends PositionedNode {
  @Children private final ExprNode[] operands;

  public ConcatNode(Position position, ExprNode[] operands) {
    super(position);
    this.operands = operands;
  }

  @Override
  @ExplodeLoop
  public Object eval(Object[] frame, Captures captures) {
    if (operands.length == 2) {
      Object first = operands[0].eval(frame, captures);
      Object second = operands[1].eval(frame, captures);
      return list(first).concat(list(second));
    }
    Object[] values = new Object[operands.length];
    for (int i = 0; i < operands.length; i++) {
      values[i] = operands[i].eval(frame, captures);
    }
    return concat(values);
  }

  @TruffleBoundary
  private NixList concat(Object[] values) {
    NixList[] lists = new NixList[values.length];
    for (int i = 0; i < lists.length; i++) {
      lists[i] = list(values[i]);
    }
    return NixList.concat(lists);
  }

  private NixList list(Object value) {
    if (value instanceof NixList list) {
      return list;
    }
    throw mismatch(NixType.LIST, value, "an operand of '++'");
  }
}
