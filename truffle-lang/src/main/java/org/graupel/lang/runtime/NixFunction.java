package org.graupel.lang.runtime;

import org.graupel.lang.syntax.Expr;
import org.jspecify.annotations.Nullable;

/** A function value. A set with {@code __functor} can be called too, but is a set. */
public sealed interface NixFunction permits Closure, Builtin, PartialApplication {
  /** How many more arguments it takes before it runs. */
  int arity();

  /** The source of the function that takes the next argument; null for a builtin. */
  Expr.@Nullable Function syntax();
}
