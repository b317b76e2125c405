package org.graupel.store.local.fs;

import org.graupel.store.StoreException;

/** Helpers for waiting on a lock, and for handling interrupts meanwhile. */
public final class Backoff {
  private static final int LONGEST_PAUSE_MILLIS = 25;

  private Backoff() {}

  public static void pause(int attempt) throws InterruptedException {
    Thread.sleep(Math.clamp(attempt, 1, LONGEST_PAUSE_MILLIS));
  }

  public static void checkInterrupt() throws InterruptedException {
    if (Thread.interrupted()) {
      throw new InterruptedException();
    }
  }

  /**
   * For methods that cannot throw {@link InterruptedException}: restores the thread's interrupt
   * flag, and returns the exception to throw.
   */
  public static StoreException interrupted(String action, InterruptedException cause) {
    Thread.currentThread().interrupt();
    return new StoreException("interrupted while " + action, cause);
  }
}
