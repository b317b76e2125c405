package org.graupel.lang.eval;

import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.SynchronousQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import org.graupel.lang.runtime.EvalThread;
import org.jspecify.annotations.Nullable;

/** An engine's large-stack threads. They are made on demand, and end when they have been idle. */
public final class EvalThreadPool implements AutoCloseable {
  private static final int IDLE_SECONDS = 10;
  private static final int HANDOVER_MILLIS = 200;

  /** Enough for a region of its own in G1, which gives out nothing smaller. */
  private static final int SPARE_BYTES =
      Math.clamp(Runtime.getRuntime().maxMemory() / 2048, 1 << 20, 2 << 20);

  private final Set<Thread> threads = ConcurrentHashMap.newKeySet();
  private final ThreadPoolExecutor pool =
      new ThreadPoolExecutor(
          0,
          Integer.MAX_VALUE,
          IDLE_SECONDS,
          TimeUnit.SECONDS,
          new SynchronousQueue<>(),
          this::newThread);

  /** A failed evaluation's values may keep the heap full, and reporting that takes room. */
  private volatile byte @Nullable [] spare;

  public EvalThreadPool() {}

  void holdSpareMemory() {
    if (spare == null) {
      spare = new byte[SPARE_BYTES];
    }
  }

  void releaseSpareMemory() {
    spare = null;
  }

  private Thread newThread(Runnable task) {
    threads.removeIf(thread -> thread.getState() == Thread.State.TERMINATED);
    Thread thread = new EvalThread(task);
    threads.add(thread);
    return thread;
  }

  void execute(Runnable task) {
    pool.execute(task);
  }

  /** Waits a moment for the thread of the last task, since a debugger's steps follow one thread. */
  void executeOnLastThread(Runnable task) {
    try {
      if (pool.getPoolSize() > 0
          && pool.getQueue().offer(task, HANDOVER_MILLIS, TimeUnit.MILLISECONDS)) {
        return;
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    pool.execute(task);
  }

  /** Waits for a thread that is about to end. An interrupt is kept for later. */
  public static void join(Thread thread) {
    boolean interrupted = false;
    while (thread.isAlive() && !thread.equals(Thread.currentThread())) {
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

  @Override
  public void close() {
    pool.shutdown();
    threads.forEach(EvalThreadPool::join);
  }
}
