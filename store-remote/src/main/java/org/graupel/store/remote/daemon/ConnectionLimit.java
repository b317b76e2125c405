package org.graupel.store.remote.daemon;

import java.util.ArrayList;
import java.util.List;

/** Counts the connections in use against {@code max-connections}. Thread-safe. */
final class ConnectionLimit {
  private final long limit;

  /** The thread behind each request under way. */
  private final List<Thread> users = new ArrayList<>();

  ConnectionLimit(long limit) {
    this.limit = Math.max(limit, 1);
  }

  /**
   * Waits for a free slot. A thread that already holds one, for example while it reads a NAR, does
   * not wait, since it would deadlock.
   */
  synchronized void acquire() throws InterruptedException {
    while (users.size() >= limit && !users.contains(Thread.currentThread())) {
      wait();
    }
    users.add(Thread.currentThread());
  }

  synchronized void release(Thread user) {
    users.remove(user);
    notifyAll();
  }
}
