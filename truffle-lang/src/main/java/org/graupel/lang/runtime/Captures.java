package org.graupel.lang.runtime;

import org.jspecify.annotations.Nullable;

/**
 * The variables that a thunk or closure took from where it was made. They stand in its own fields,
 * which saves an array for most. A capture is a cell, a linked frame, the scope of a {@code with},
 * or, in the last field, an array of all further captures.
 */
public abstract sealed class Captures permits Thunk, Closure {
  public @Nullable Object first;
  public @Nullable Object second;

  Captures(@Nullable Object first, @Nullable Object second) {
    this.first = first;
    this.second = second;
  }

  /** The same captures, in a form that outlasts the code that is running with them. */
  public abstract Captures lasting();
}
