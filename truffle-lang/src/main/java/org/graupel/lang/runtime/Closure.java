package org.graupel.lang.runtime;

import org.graupel.lang.syntax.Expr;

/** A function written in Nix, with the environment that it was made in. */
public final class Closure implements NixFunction {
  private final FunctionTemplate lambda;
  private final Object[] env;

  public Closure(FunctionTemplate lambda, Object[] env) {
    this.lambda = lambda;
    this.env = env;
  }

  public FunctionTemplate lambda() {
    return lambda;
  }

  /** The environment of a call, still without its arguments. {@code known} is {@link #lambda}. */
  public Object[] newEnvironment(FunctionTemplate known) {
    Object[] inner = new Object[known.environmentSize()];
    inner[0] = env;
    return inner;
  }

  @Override
  public int arity() {
    return lambda.arity();
  }

  @Override
  public Expr.Function syntax() {
    return lambda.syntax(0);
  }
}
