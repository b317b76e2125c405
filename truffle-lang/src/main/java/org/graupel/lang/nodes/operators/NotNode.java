package org.graupel.lang.nodes.operators;

import org.graupel.lang.nodes.PositionedNode;
import org.graupel.lang.runtime.Captures;
import org.graupel.lang.runtime.ExprNode;
import org.graupel.lang.source.Position;

/** {@code !}. */
public final class NotNode extends PositionedNode {
  @Child private ExprNode operand;

  public NotNode(Position position, ExprNode operand) {
    super(position);
    this.operand = operand;
  }

  @Override
  public Object eval(Object[] frame, Captures captures) {
    return !truth(operand.eval(frame, captures), "the operand of '!'");
  }
}
