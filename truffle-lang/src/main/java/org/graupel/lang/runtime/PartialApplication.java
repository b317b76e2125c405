package org.graupel.lang.runtime;

import org.graupel.lang.syntax.Signature;
import org.graupel.lang.value.NixAttrs;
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
  public @Nullable Signature signature() {
    return function instanceof Closure closure
        ? closure.template().signature(arguments.length)
        : null;
  }

  @Override
  public NixAttrs formals() {
    return function instanceof Closure closure && arity() == 1
        ? closure.template().formals()
        : NixAttrs.EMPTY;
  }
}
