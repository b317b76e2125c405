package org.graupel.benchmarks;

import java.util.Locale;

/**
 * How our side of a row runs, and what is compared. The real Nix's side is always a whole process.
 */
enum Mode {
  /** A warm engine with the default collector, in a heap of 1 GB. */
  PLAIN,
  /** The same with Graal. */
  GRAAL,
  /** {@link #GRAAL} over {@link #PLAIN}, and not over Nix. */
  GRAAL_GAIN,
  /** {@link #PLAIN} in a heap of 384 MB. */
  TIGHT_HEAP,
  /** The megabytes of heap that a warm engine keeps between evaluations. */
  KEPT_HEAP,
  /** A new {@code mkShell} in a fork of a loaded Nixpkgs. */
  FORK,
  /** The same beside a fork that never ends. */
  FORK_BESIDE,
  /** The megabytes by which 20,000 such requests grow the heap. */
  FORK_GROWTH,
  /**
   * Forks on two threads over one thread, with the parallel collector and a large young generation.
   */
  TWO_THREADS,
  /** A command, with the result cache off. */
  COLD,
  /** The peak memory of that command, over Nix's. */
  COLD_MEMORY,
  /** That command in a heap of 512 MB. */
  SMALL_HEAP,
  /** {@code nix-eval-jobs} in a heap of 3 GB, once, against {@code nix-instantiate}. */
  JOBS,
  /** A command that has run before, with the result cache on. */
  CACHED,
  /** A command that builds in an empty store. */
  BUILD,
  /** {@code nix-store} in a heap of 128 MB. */
  STORE;

  boolean isWarm() {
    return compareTo(COLD) < 0;
  }

  String label() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }
}
