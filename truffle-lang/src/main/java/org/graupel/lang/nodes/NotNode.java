package org.graupel.lang.nodes;

import org.graupel.lang.runtime.ExprNode;
import org.graupel.lang.source.Position;

/** {@code !}. */
final class NotNode extends PlacedNode {
  @Child private ExprNode operand;

  NotNode(Position position, ExprNode operand) {
    super(position);
    this.operand = operand;
  }

  @Override
  public Object eval(Object[] env) {
    return !truth(operand.eval(env), "the operand of '!'");
  }
}
