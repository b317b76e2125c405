package org.graupel.lang.runtime;

import org.graupel.lang.syntax.Expr;
import org.jspecify.annotations.Nullable;

/** A closure or a builtin with some of its arguments. */
public final class PartialApplication implements NixFunction {
  final NixFunction function;
  final Object[] arguments;

  PartialApplication(NixFunction function, Object[] arguments) {
    this.function = function;
    this.arguments = arguments;
  }

  @Override
  public int arity() {
    return function.arity() - arguments.length;
  }

  @Override
  public Expr.@Nullable Function syntax() {
    return function instanceof Closure closure ? closure.lambda().syntax(arguments.length) : null;
  }
}
