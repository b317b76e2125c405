package org.graupel.runtime.util;

import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ThreadFactory;
import org.graupel.store.internal.util.TaskGroup;

/**
 * Makes daemon threads, and can wait until they are gone. An executor only waits for its tasks, and
 * a host that checks for leaked threads would see the difference.
 */
public final class JoinableThreadFactory implements ThreadFactory {
  private final ThreadFactory factory;
  private final Set<Thread> threads = ConcurrentHashMap.newKeySet();

  public JoinableThreadFactory(String prefix) {
    factory = Thread.ofPlatform().name(prefix, 1).daemon().factory();
  }

  @Override
  public Thread newThread(Runnable task) {
    threads.removeIf(thread -> thread.getState() == Thread.State.TERMINATED);
    Thread thread = factory.newThread(task);
    threads.add(thread);
    return thread;
  }

  public boolean ownsCurrentThread() {
    return threads.contains(Thread.currentThread());
  }

  /** Waits for all threads, uninterruptibly. */
  public void join() {
    TaskGroup.join(threads);
  }
}
