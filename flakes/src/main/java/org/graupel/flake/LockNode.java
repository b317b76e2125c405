package org.graupel.flake;

import static java.util.Objects.requireNonNull;

import java.util.SortedMap;
import java.util.TreeMap;
import org.graupel.lang.value.NixPath;
import org.graupel.store.Input;
import org.jspecify.annotations.Nullable;

/** One flake or plain tree of a lock file. Nodes are told apart by identity. */
final class LockNode implements LockEdge {
  /**
   * What a lock file says of a node.
   *
   * @param parent for a relative path, the flake that it starts from
   */
  record Pin(Input original, Input locked, boolean isFlake, @Nullable InputPath parent) {}

  final SortedMap<String, LockEdge> inputs = new TreeMap<>();

  /** Where its files are, if locking had to fetch them. */
  @Nullable NixPath folder;

  private final @Nullable Pin pin;

  /** Only the top flake has no pin. */
  LockNode(@Nullable Pin pin) {
    this.pin = pin;
  }

  Pin pin() {
    return requireNonNull(pin);
  }
}
