package org.graupel.runtime.scheduler;

import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.graupel.runtime.goal.BuildGoal;
import org.graupel.runtime.goal.CancellationToken;
import org.graupel.store.BuildEvent;
import org.graupel.store.StoreException;
import org.graupel.store.StorePath;
import org.jspecify.annotations.Nullable;

/**
 * Runs goals on a bounded number of threads. A goal runs once, however many requests wait for it.
 */
public final class JobPool {
  interface Subscriber {
    void event(BuildEvent event);

    /** The failure is null, unchecked, or an error. */
    void ended(StorePath derivation, Map<String, StorePath> outputs, @Nullable Throwable failure);
  }

  public interface Work {
    /** Returns the paths of the outputs, by name. */
    Map<String, StorePath> run(
        BuildGoal goal, Consumer<BuildEvent> events, CancellationToken cancellation);
  }

  private final Work work;
  private final ThreadPoolExecutor threads;

  /** Guarded by this pool's lock. */
  private final Map<StorePath, Job> jobs = new HashMap<>();

  /** The threads must be platform threads: a sandbox dies with the very thread that started it. */
  public JobPool(int maxJobs, ThreadFactory factory, Work work) {
    this.work = work;
    int size = Math.max(maxJobs, 1);
    threads =
        new ThreadPoolExecutor(
            size, size, 1, TimeUnit.SECONDS, new LinkedBlockingQueue<>(), factory);
    threads.allowCoreThreadTimeOut(true);
  }

  synchronized void join(BuildGoal goal, Subscriber subscriber) {
    if (threads.isShutdown()) {
      throw new CancellationException("the realiser is closed");
    }
    Job known = jobs.get(goal.path());
    Job job = known == null ? new Job(goal) : known;
    job.subscribers.add(subscriber);
    if (known == null) {
      jobs.put(goal.path(), job);
      threads.execute(job);
    }
  }

  /**
   * Unsubscribes from some jobs. Jobs with no other subscriber are cancelled, and have ended when
   * this returns.
   */
  void leave(Collection<StorePath> derivations, Subscriber subscriber) {
    List<Job> abandoned = new ArrayList<>();
    synchronized (this) {
      for (StorePath derivation : derivations) {
        Job job = jobs.get(derivation);
        if (job != null && job.subscribers.remove(subscriber) && job.subscribers.isEmpty()) {
          jobs.remove(derivation);
          if (job.started) {
            abandoned.add(job);
          }
        }
      }
    }
    abandoned.forEach(job -> job.cancellation.cancel());
    abandoned.forEach(job -> job.ended.join());
  }

  /** Takes no more jobs. Its threads end once every subscriber has left. */
  public synchronized void shutdown() {
    threads.shutdown();
  }

  private final class Job implements Runnable {
    final BuildGoal goal;
    final List<Subscriber> subscribers = new CopyOnWriteArrayList<>();
    final CancellationToken cancellation = new CancellationToken();
    final CompletableFuture<Boolean> ended = new CompletableFuture<>();
    boolean started;

    Job(BuildGoal goal) {
      this.goal = goal;
    }

    @Override
    public void run() {
      synchronized (JobPool.this) {
        if (subscribers.isEmpty()) {
          return;
        }
        started = true;
      }
      Throwable failure = null;
      Map<String, StorePath> outputs = Map.of();
      try {
        outputs = attempt();
      } catch (RuntimeException | Error e) {
        failure = e;
      }
      synchronized (JobPool.this) {
        jobs.remove(goal.path(), this);
      }
      ended.complete(true);
      for (Subscriber subscriber : subscribers) {
        subscriber.ended(goal.path(), outputs, failure);
      }
    }

    private Map<String, StorePath> attempt() {
      Map<String, StorePath> outputs;
      try {
        outputs = work.run(goal, this::publish, cancellation);
      } catch (StoreException e) {
        publish(new BuildEvent.Failed(goal.path(), e));
        throw e;
      }
      publish(new BuildEvent.Finished(goal.path()));
      return outputs;
    }

    private void publish(BuildEvent event) {
      subscribers.forEach(subscriber -> subscriber.event(event));
    }
  }
}
