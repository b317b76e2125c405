/**
 * Flakes: {@code flake.nix}, registries, lock files and outputs. All reading and fetching goes
 * through the evaluation, so its grants hold here too.
 */
@NullMarked
package org.graupel.flake;

import org.jspecify.annotations.NullMarked;
