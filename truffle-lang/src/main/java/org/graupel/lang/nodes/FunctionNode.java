package org.graupel.lang.nodes;

import org.graupel.lang.runtime.Closure;
import org.graupel.lang.runtime.ExprNode;
import org.graupel.lang.runtime.Lambda;

/** A function literal. */
final class FunctionNode extends ExprNode {
  private final Lambda lambda;

  FunctionNode(Lambda lambda) {
    this.lambda = lambda;
  }

  @Override
  public Object eval(Object[] env) {
    return new Closure(lambda, env);
  }
}
