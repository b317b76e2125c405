package org.graupel.lang.syntax;

/**
 * Where a construct keeps its variables. Nix has no loops, so whatever runs as part of a function's
 * or a thunk's body runs at most once in it, and all of that can share one environment.
 */
public final class Scope {
  /** 0 if the construct borrows slots of the enclosing environment. */
  int size;

  public int environmentSize() {
    return size;
  }
}
