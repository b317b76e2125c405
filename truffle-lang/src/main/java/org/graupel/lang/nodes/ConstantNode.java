package org.graupel.lang.nodes;

import org.graupel.lang.runtime.ExprNode;

/** A literal, or a global that never differs. */
final class ConstantNode extends ExprNode {
  private final Object value;

  ConstantNode(Object value) {
    this.value = value;
  }

  @Override
  public Object eval(Object[] env) {
    return value;
  }
}
