package org.graupel.flake;

import static java.util.Objects.requireNonNull;

import java.util.SortedMap;
import java.util.TreeMap;
import org.graupel.lang.value.NixPath;
import org.graupel.store.Input;
import org.jspecify.annotations.Nullable;

/**
 * One node of a lock file: a flake, or a source tree with {@code flake = false}. Nodes are compared
 * by identity.
 */
final class LockNode implements LockEdge {
  /**
   * A node's entry in the lock file, apart from its inputs.
   *
   * @param parent for a relative path, the flake that it is relative to
   */
  record Pin(Input original, Input locked, boolean isFlake, @Nullable InputPath parent) {}

  final SortedMap<String, LockEdge> inputs = new TreeMap<>();

  /** Where its files are, if locking had to fetch them. */
  @Nullable NixPath folder;

  private final @Nullable Pin pin;

  /** The pin is null only for the root flake. */
  LockNode(@Nullable Pin pin) {
    this.pin = pin;
  }

  Pin pin() {
    return requireNonNull(pin);
  }
}
