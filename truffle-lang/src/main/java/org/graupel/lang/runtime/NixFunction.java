package org.graupel.lang.runtime;

import org.graupel.lang.syntax.Signature;
import org.graupel.lang.value.NixAttrs;
import org.jspecify.annotations.Nullable;

/** A function value. A set with {@code __functor} can be called too, but is a set. */
public sealed interface NixFunction permits Closure, Builtin, PartialApplication {
  /** How many more arguments it takes before it runs. */
  int arity();

  /** The signature of the function that takes the next argument; null for a builtin. */
  @Nullable Signature signature();

  /** The names in that function's pattern, each with whether it has a default. */
  NixAttrs formals();
}
