package org.graupel.store.local.fs;

import org.graupel.store.StoreException;

/** Waiting for another user of the store. */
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

  /** Waits for a thread that is about to end, and keeps any interrupt for later. */
  public static void join(Thread thread) {
    boolean interrupted = false;
    while (thread.isAlive()) {
      try {
        thread.join();
      } catch (InterruptedException e) {
        interrupted = true;
      }
    }
    if (interrupted) {
      Thread.currentThread().interrupt();
    }
  }

  /** The failure of an operation that cannot throw the interrupt. The thread stays interrupted. */
  public static StoreException interrupted(String action, InterruptedException cause) {
    Thread.currentThread().interrupt();
    return new StoreException("interrupted while " + action, cause);
  }
}
