package org.graupel.store.local;

import org.graupel.store.StoreException;

/** Waiting for another user of the store. */
final class Waiting {
  private static final int LONGEST_PAUSE_MILLIS = 25;

  private Waiting() {}

  static void pause(int attempt) throws InterruptedException {
    Thread.sleep(Math.clamp(attempt, 1, LONGEST_PAUSE_MILLIS));
  }

  static void checkInterrupt() throws InterruptedException {
    if (Thread.interrupted()) {
      throw new InterruptedException();
    }
  }

  /** Waits for a thread that is about to end, and keeps any interrupt for later. */
  static void join(Thread thread) {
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
  static StoreException interrupted(String action, InterruptedException cause) {
    Thread.currentThread().interrupt();
    return new StoreException("interrupted while " + action, cause);
  }
}
