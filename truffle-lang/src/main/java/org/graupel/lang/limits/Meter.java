package org.graupel.lang.limits;

import com.oracle.truffle.api.CompilerDirectives.TruffleBoundary;

/**
 * The limits of the current run, for code that allocates much or loops long without a call. The
 * evaluator's threads implement this. On any other thread the static methods do nothing.
 */
public interface Meter {
  /** A smaller allocation is left to the thread that watches the budget. */
  int LARGE_BYTES = 1 << 16;

  /** The size of a compressed reference. */
  int CELL_BYTES = 4;

  /** Throws if the run is cancelled, or its budget or the heap has no room for these bytes. */
  void checkAllocation(long bytes);

  /** Throws if the run is cancelled, which is also how a limit ends it. */
  void checkCancelled();

  /** Call this before allocating so many bytes. */
  static void charge(long bytes) {
    if (bytes >= LARGE_BYTES) {
      chargeLarge(bytes);
    }
  }

  @TruffleBoundary
  private static void chargeLarge(long bytes) {
    if (Thread.currentThread() instanceof Meter meter) {
      meter.checkAllocation(bytes);
    }
  }

  /** Call this in each round of a loop whose rounds may be long. */
  @TruffleBoundary(allowInlining = true)
  static void poll() {
    if (Thread.currentThread() instanceof Meter meter) {
      meter.checkCancelled();
    }
  }

  /** Call this in each round of a loop whose rounds are short. It polls in one of 1024. */
  static void poll(int round) {
    if ((round & 1023) == 1023) {
      poll();
    }
  }
}
