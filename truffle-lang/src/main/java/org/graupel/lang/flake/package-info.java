/**
 * Flakes: {@code flake.nix}, registries, lock files, and the values that they stand for. It reads
 * and fetches only through the session, so that an evaluation's grants hold here too.
 */
@NullMarked
package org.graupel.lang.flake;

import org.jspecify.annotations.NullMarked;
