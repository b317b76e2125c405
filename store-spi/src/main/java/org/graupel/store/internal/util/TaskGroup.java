package org.graupel.store.internal.util;

import com.google.common.util.concurrent.Uninterruptibles;
import java.util.List;
import java.util.concurrent.CompletionService;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorCompletionService;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;

/**
 * Runs tasks on a bounded pool, and returns their results in order of completion. Closing it
 * cancels the rest and joins the threads. Not thread-safe.
 */
public final class TaskGroup<T> implements AutoCloseable {
  private static final long CHECK_MILLIS = 50;

  /** A task. It is interrupted when its group closes. */
  @FunctionalInterface
  public interface Task<T> {
    T run() throws InterruptedException;
  }

  private final List<Thread> threads = new CopyOnWriteArrayList<>();
  private final ExecutorService executor;
  private final CompletionService<T> results;
  private final Runnable check;
  private int pending;

  /** While it waits it calls {@code check} often, which may throw to end the wait. */
  public TaskGroup(int width, Runnable check) {
    this.check = check;
    executor =
        Executors.newFixedThreadPool(
            Math.max(width, 1),
            task -> {
              Thread thread = Thread.ofPlatform().name("graupel-transfer").daemon().unstarted(task);
              threads.add(thread);
              return thread;
            });
    results = new ExecutorCompletionService<>(executor);
  }

  /** Runs one task on a thread of its own, so that {@code check} can end it. */
  public static <T> T await(Runnable check, Task<T> task) throws InterruptedException {
    try (TaskGroup<T> tasks = new TaskGroup<>(1, check)) {
      tasks.submit(task);
      return tasks.next();
    }
  }

  public void submit(Task<T> task) {
    pending++;
    var _ = results.submit(task::run);
  }

  public boolean hasNext() {
    return pending > 0;
  }

  /** Waits for any task to end, and returns its result or throws its exception. */
  public T next() throws InterruptedException {
    Future<T> done;
    do {
      check.run();
      done = results.poll(CHECK_MILLIS, TimeUnit.MILLISECONDS);
    } while (done == null);
    pending--;
    try {
      return done.get();
    } catch (ExecutionException e) {
      switch (e.getCause()) {
        case RuntimeException failure -> throw failure;
        case Error error -> throw error;
        case null, default -> throw new InterruptedException();
      }
    }
  }

  /** Interrupts what still runs, and waits until the threads are gone. */
  @Override
  public void close() {
    executor.shutdownNow();
    join(threads);
  }

  /** Waits for all the threads, uninterruptibly. */
  public static void join(Iterable<Thread> threads) {
    threads.forEach(Uninterruptibles::joinUninterruptibly);
  }
}
