package org.graupel.benchmarks;

import java.util.Locale;

/** How our side of a row runs. The real Nix's side is always a whole process. */
enum Mode {
  /** A warm engine with Graal. */
  GRAAL,
  /** A warm engine on a JVM without it. */
  PLAIN,
  /** A command, with the result cache off. */
  COLD,
  /** The same in a heap of 512 MB. */
  SMALL_HEAP,
  /** A command that has run before, with the result cache on. */
  CACHED,
  /** A command that builds in an empty store. */
  BUILD,
  /** {@code nix-store} in a heap of 128 MB. */
  STORE;

  boolean isWarm() {
    return this == GRAAL || this == PLAIN;
  }

  String label() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }
}
