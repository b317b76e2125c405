package org.graupel.lang.nodes;

import org.graupel.lang.runtime.Closure;
import org.graupel.lang.runtime.ExprNode;
import org.graupel.lang.runtime.FunctionTemplate;

/** A function literal. */
public final class FunctionNode extends ExprNode {
  private final FunctionTemplate lambda;

  public FunctionNode(FunctionTemplate lambda) {
    this.lambda = lambda;
  }

  @Override
  public Object eval(Object[] env) {
    return new Closure(lambda, env);
  }
}
