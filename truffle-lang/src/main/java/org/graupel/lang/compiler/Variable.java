package org.graupel.lang.compiler;

import org.jspecify.annotations.Nullable;

/** A variable of the source that is being compiled. */
final class Variable {
  /** The {@link #linkDepth} of a variable that inner units capture by itself. */
  static final int FLAT = -1;

  /** Null for a variable of the root frame. */
  final @Nullable UnitScope owner;

  final int slot;

  /** The depth of the linked frame that holds it, or {@link #FLAT}. */
  final int linkDepth;

  /** Whether its slot is filled by the time that the code at hand is bound. */
  boolean bound;

  /**
   * Whether its cell may be copied, unforced, into a list, a set or an argument. If not, no program
   * can tell when it was computed, nor compare it by identity.
   */
  boolean escapes;

  @Nullable Variable shadowed;

  Variable(@Nullable UnitScope owner, int slot, int linkDepth) {
    this.owner = owner;
    this.slot = slot;
    this.linkDepth = linkDepth;
  }
}
