package org.graupel.lang.nodes;

import org.graupel.lang.runtime.Captures;
import org.graupel.lang.runtime.ExprNode;

/** A literal, or a global that never differs. */
public final class ConstantNode extends ExprNode {
  private final Object value;

  public ConstantNode(Object value) {
    this.value = value;
  }

  @Override
  public Object eval(Object[] frame, Captures captures) {
    return value;
  }
}
