package org.graupel.lang.nodes;

import com.oracle.truffle.api.CompilerDirectives.TruffleBoundary;
import com.oracle.truffle.api.nodes.ExplodeLoop;
import org.graupel.lang.runtime.ExprNode;
import org.graupel.lang.runtime.Type;
import org.graupel.lang.source.Position;
import org.graupel.lang.value.NixList;

/** {@code a ++ b ++ …}, copied once however long the chain is. */
final class ConcatNode extends PlacedNode {
  @Children private final ExprNode[] operands;

  ConcatNode(Position position, ExprNode[] operands) {
    super(position);
    this.operands = operands;
  }

  @Override
  @ExplodeLoop
  public Object eval(Object[] env) {
    if (operands.length == 2) {
      Object first = operands[0].eval(env);
      Object second = operands[1].eval(env);
      return list(first).concat(list(second));
    }
    Object[] values = new Object[operands.length];
    for (int i = 0; i < operands.length; i++) {
      values[i] = operands[i].eval(env);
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
    throw mismatch(Type.LIST, value, "an operand of '++'");
  }
}
