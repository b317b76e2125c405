package org.graupel.lang.compiler;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The frame of a thunk or function that is being compiled, and what it captures. Nix has no loops,
 * so each {@code let} of a unit runs at most once in it, and all can share one frame.
 *
 * <p>Code that runs once for its file <em>links</em> its frame: inner units capture the frame,
 * which is cheap. Code in a function that may run many times is <em>flat</em>: inner units copy
 * just the variables that they use, so that a thunk which is never forced keeps nothing else alive.
 */
final class UnitScope {
  /** More flat variables are linked instead, which bounds what one thunk copies. */
  private static final int MAX_FLAT_VARIABLES = 256;

  private static final int[] NONE = {};

  final @Nullable UnitScope parent;
  final int sourceOffset;

  /** Where the unit's code starts in the compiler's buffer. */
  final int start;

  final int firstVariable;
  private final int outerLinkDepth;

  /** Whether its variables are flat. Code for tools has none such. */
  private final boolean repeats;

  private int flatVariables;
  private int slots;
  private boolean linked;
  private boolean capturesLink;
  private int[] captured = NONE;
  private int captureCount;

  /** Whether the scope at hand links the frame. */
  private boolean linking;

  /**
   * A unit inside {@code parent}; {@code repeats} says that it may run many times in one of those.
   */
  UnitScope(@Nullable UnitScope parent, int sourceOffset, int start, boolean repeats) {
    this.parent = parent;
    this.sourceOffset = sourceOffset;
    this.start = start;
    this.repeats = repeats || (parent != null && parent.repeats);
    this.firstVariable = parent == null ? 0 : parent.firstVariable + parent.slots;
    this.outerLinkDepth = parent == null ? 0 : parent.linkDepth();
    this.flatVariables = parent == null ? 0 : parent.flatVariables;
    this.capturesLink = parent == null;
  }

  private int linkDepth() {
    return outerLinkDepth + (linking ? 1 : 0);
  }

  int nextSlot() {
    return slots;
  }

  /**
   * Starts a scope of so many variables.
   *
   * @param mutable whether slots are assigned again, which copies would miss
   * @return what {@link #closeScope} needs
   */
  boolean openScope(int variables, boolean mutable) {
    boolean before = linking;
    if (mutable || !repeats || flatVariables + variables > MAX_FLAT_VARIABLES) {
      linking = true;
      linked = true;
      captureLink();
    }
    return before;
  }

  void closeScope(boolean opened) {
    linking = opened;
  }

  Variable declare() {
    flatVariables += linking ? 0 : 1;
    return new Variable(this, slots++, linking ? linkDepth() : Variable.FLAT);
  }

  /** Makes a variable of this or an outer unit available here. */
  void use(Variable variable) {
    if (variable.owner == this) {
      return;
    }
    if (variable.linkDepth != Variable.FLAT) {
      captureLink();
      return;
    }
    int number = requireNonNull(variable.owner).firstVariable + variable.slot;
    UnitScope unit = this;
    while (unit != variable.owner && unit.capture(number)) {
      unit = requireNonNull(unit.parent);
    }
  }

  /** Returns false if the variable was captured already, and so by all the units around. */
  private boolean capture(int number) {
    for (int i = 0; i < captureCount; i++) {
      if (captured[i] == number) {
        return false;
      }
    }
    if (captureCount == captured.length) {
      captured = Arrays.copyOf(captured, 2 * captureCount + 2);
    }
    captured[captureCount++] = number;
    return true;
  }

  void captureLink() {
    for (UnitScope unit = this; unit != null && !unit.capturesLink; unit = unit.parent) {
      unit.capturesLink = true;
    }
  }

  UnitHeader header(int arity, int firstForced, int escaping) {
    return new UnitHeader(
        sourceOffset,
        firstVariable,
        outerLinkDepth,
        slots + (linked ? 1 : 0),
        linked,
        capturesLink,
        captureCount == captured.length ? captured : Arrays.copyOf(captured, captureCount),
        arity,
        firstForced,
        escaping);
  }
}
