package org.graupel.lang.flake;

import java.util.Map;
import org.graupel.store.Input;
import org.jspecify.annotations.Nullable;

/**
 * One input as {@code flake.nix} declares it.
 *
 * @param follows from the top flake
 * @param overrides what it says of the input's own inputs
 */
record Declaration(
    @Nullable Input reference,
    @Nullable InputPath follows,
    boolean isFlake,
    Map<String, Declaration> overrides) {
  static Declaration of(Input reference, boolean isFlake) {
    return new Declaration(reference, null, isFlake, Map.of());
  }

  static Declaration following(InputPath path) {
    return new Declaration(null, path, true, Map.of());
  }
}
