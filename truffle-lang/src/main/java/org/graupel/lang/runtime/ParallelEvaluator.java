package org.graupel.lang.runtime;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.BlockingDeque;
import java.util.concurrent.Executor;
import java.util.concurrent.LinkedBlockingDeque;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The threads of one run of an evaluation. Beside the first there are {@code eval-cores} less one,
 * and one more for each that waits while a build runs. They take what is {@linkplain
 * SpeculativeBatch on offer}.
 */
public final class ParallelEvaluator {
  /** A shorter run is over before another thread would have woken. */
  private static final long HEAD_START_NANOS = 1_000_000;

  private static final long IDLE_NANOS = 200_000;
  private static final int MAX_THREADS = 128;
  private static final int MAX_PREFETCHES = 4096;

  /** Tasks that only save time later, such as parsing a file that may be imported. */
  private final BlockingDeque<Runnable> prefetches = new LinkedBlockingDeque<>(MAX_PREFETCHES);

  private final EvalThread leader;
  private final EvalContext context;
  private final Executor threads;
  private final int cores;
  private final int jobs;
  private final long started = System.nanoTime();

  /** Each helper, and the batch that it works on. All that follows is guarded by this. */
  private final Map<EvalThread, Optional<SpeculativeBatch>> helpers = new LinkedHashMap<>();

  private int helperCount;
  private int building;
  private int waiting;
  private boolean finished;
  private volatile boolean sharing;

  /**
   * Helpers for the current thread, which has just been attached. The executor's threads are {@link
   * EvalThread}s.
   */
  public ParallelEvaluator(Executor threads, int cores, int jobs) {
    this.leader = EvalThread.current();
    this.context = requireNonNull(leader.request());
    this.threads = threads;
    this.cores = cores;
    this.jobs = jobs;
    leader.parallel = this;
  }

  /** Whether there are cores to spare for {@linkplain #suggest prefetching}. */
  public static boolean hasSpareCores() {
    ParallelEvaluator parallel = EvalThread.current().parallel;
    return parallel != null && parallel.cores > 1;
  }

  /** Has a spare core do something, if one comes free. A failure is dropped. */
  public static void suggest(Runnable prefetch) {
    ParallelEvaluator parallel = requireNonNull(EvalThread.current().parallel);
    // The latest file is the likeliest to be needed next.
    parallel.prefetches.offerFirst(prefetch);
    parallel.offered();
  }

  /** Waits for a build, while other threads go on with what is on offer. */
  public static <T> T awaitBuild(Supplier<T> build) {
    ParallelEvaluator parallel = EvalThread.current().parallel;
    if (parallel == null) {
      return build.get();
    }
    parallel.count(1, 0);
    try {
      return build.get();
    } finally {
      parallel.count(-1, 0);
    }
  }

  /** Notes threads that begin or cease to wait: for a build, or for another's thunk. */
  synchronized void count(int builds, int waits) {
    building += builds;
    waiting += waits;
    startHelpers();
  }

  void offered() {
    if (!sharing && cores > 1 && System.nanoTime() - started > HEAD_START_NANOS) {
      count(0, 0);
    }
  }

  private int wanted() {
    return Math.min(
        MAX_THREADS,
        cores
            - 1
            + (building == 0 || building >= jobs ? Math.max(0, building - 1) : building + waiting));
  }

  private void startHelpers() {
    while (helperCount < wanted() && !finished) {
      if (!sharing) {
        // No helper exists yet, so this is the leader's own thread.
        leader.shareThunksWith(leader);
        sharing = true;
      }
      threads.execute(this::help);
      helperCount++;
    }
  }

  private void help() {
    EvalThread thread = EvalThread.current();
    try {
      thread.attach(context);
      thread.shareThunksWith(leader);
      thread.parallel = this;
      for (Runnable work = next(thread); work != null; work = next(thread)) {
        try {
          work.run();
        } catch (RuntimeException | StackOverflowError | OutOfMemoryError e) {
          // The thunks are as they were, and the thread that needs them will fail in its own turn.
        }
      }
    } finally {
      thread.detach();
    }
  }

  /** Returns null when the helper should exit; the helper count is already decremented. */
  private synchronized @Nullable Runnable next(EvalThread thread) {
    helpers.put(thread, Optional.empty());
    thread.attach(context);
    Thread.interrupted();
    if (finished || helperCount > wanted()) {
      helpers.remove(thread);
      helperCount--;
      notifyAll();
      return null;
    }
    List<EvalThread> owners = new ArrayList<>(List.of(leader));
    owners.addAll(helpers.keySet());
    for (EvalThread owner : owners) {
      Runnable work = takeOutermost(owner, thread);
      if (work != null) {
        return work;
      }
    }
    return Objects.requireNonNullElse(
        prefetches.pollFirst(), () -> LockSupport.parkNanos(IDLE_NANOS));
  }

  /** The outermost operation has the largest pieces, which share least with the owner's. */
  private @Nullable Runnable takeOutermost(EvalThread owner, EvalThread helper) {
    List<SpeculativeBatch> offers = new ArrayList<>();
    for (SpeculativeBatch offer = owner.offers; offer != null; offer = offer.outer) {
      offers.add(offer);
    }
    for (SpeculativeBatch offer : offers.reversed()) {
      Runnable work = offer.take();
      if (work != null) {
        offer.helped = true;
        if (!offer.closed) {
          helpers.put(helper, Optional.of(offer));
          helper.unwindTo(offer.mark);
          return work;
        }
      }
    }
    return null;
  }

  /** Cancels the helpers of a batch whose operation has ended, and with them their builds. */
  synchronized void dismiss(SpeculativeBatch offer) {
    helpers.forEach(
        (helper, working) -> working.filter(offer::equals).ifPresent(_ -> helper.cancel()));
  }

  /** Stops all helpers, and waits for them. */
  public synchronized void finish() {
    finished = true;
    helpers.keySet().forEach(EvalThread::cancel);
    while (helperCount > 0) {
      try {
        wait();
      } catch (InterruptedException e) {
        // The run is ending anyway.
      }
    }
  }
}
