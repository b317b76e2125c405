package org.graupel.flake;

import java.util.Map;
import org.graupel.store.Input;
import org.jspecify.annotations.Nullable;

/**
 * One input as {@code flake.nix} declares it.
 *
 * @param follows the input that it follows, as a path from the root flake
 * @param overrides its declarations for the input's own inputs
 */
record FlakeInput(
    @Nullable Input reference,
    @Nullable InputPath follows,
    boolean isFlake,
    Map<String, FlakeInput> overrides) {
  static FlakeInput of(Input reference, boolean isFlake) {
    return new FlakeInput(reference, null, isFlake, Map.of());
  }

  static FlakeInput following(InputPath path) {
    return new FlakeInput(null, path, true, Map.of());
  }
}
