package org.graupel.lang.eval;

import static java.util.Objects.requireNonNull;

import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.graupel.lang.runtime.EvalThread;
import org.jspecify.annotations.Nullable;

/**
 * An engine's large-stack threads. They are made on demand, and end when they have been idle.
 *
 * <p>A caller's next task goes to the thread that ran its last one, if that is still free. The
 * system then keeps the two on one processor, where waking each other is quick, and a debugger's
 * steps can follow one thread. The JDK's pools cannot promise that, since their threads report a
 * result before they are free.
 */
public final class EvalThreadPool implements AutoCloseable {
  private static final long IDLE_NANOS = TimeUnit.SECONDS.toNanos(10);

  /** Enough for a region of its own in G1, which gives out nothing smaller. */
  private static final int SPARE_BYTES =
      Math.clamp(Runtime.getRuntime().maxMemory() / 2048, 1 << 20, 2 << 20);

  private final Set<Thread> threads = ConcurrentHashMap.newKeySet();

  /** The worker that became free last. Guarded by this. */
  private @Nullable Worker idle;

  private volatile boolean closed;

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

  void execute(Runnable task) {
    execute(task, () -> {});
  }

  /** Runs the task, and then {@code report}, by when the thread can take the next. */
  void execute(Runnable task, Runnable report) {
    Job job = new Job(task, report);
    Worker worker;
    synchronized (this) {
      if (closed) {
        throw new IllegalStateException("the engine is closed");
      }
      worker = idle;
      if (worker == null) {
        threads.removeIf(thread -> thread.getState() == Thread.State.TERMINATED);
        Thread thread = new Worker(job).thread;
        threads.add(thread);
        thread.start();
        return;
      }
      idle = worker.below;
      worker.next = job;
    }
    LockSupport.unpark(worker.thread);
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
    synchronized (this) {
      closed = true;
    }
    threads.forEach(LockSupport::unpark);
    threads.forEach(EvalThreadPool::join);
  }

  private record Job(Runnable task, Runnable report) {}

  /** The idle ones form a linked stack, so that becoming idle needs no memory. */
  private final class Worker {
    final Thread thread = new EvalThread(this::work);
    volatile @Nullable Job next;
    @Nullable Worker below;

    Worker(Job first) {
      next = first;
    }

    private void work() {
      do {
        runNext();
      } while (awaitNext());
    }

    /** A method of its own, so that no variable keeps the job's values alive afterwards. */
    private void runNext() {
      Job job = requireNonNull(next);
      next = null;
      // A job must not inherit the cancellation of the one before.
      Thread.interrupted();
      try {
        job.task.run();
        synchronized (EvalThreadPool.this) {
          below = idle;
          idle = this;
        }
      } finally {
        job.report.run();
      }
    }

    /** Returns false if this thread is to end. */
    private boolean awaitNext() {
      long deadline = System.nanoTime() + IDLE_NANOS;
      for (long left = IDLE_NANOS; next == null; left = deadline - System.nanoTime()) {
        if (closed || left <= 0) {
          return !retire();
        }
        LockSupport.parkNanos(left);
        Thread.interrupted();
      }
      return true;
    }

    /** Leaves the stack, unless a job has just come. */
    @SuppressWarnings("ReferenceEquality") // A worker is its identity.
    private boolean retire() {
      synchronized (EvalThreadPool.this) {
        if (idle == this) {
          idle = below;
        }
        for (Worker above = idle; above != null; above = above.below) {
          if (above.below == this) {
            above.below = below;
          }
        }
        return next == null;
      }
    }
  }
}
