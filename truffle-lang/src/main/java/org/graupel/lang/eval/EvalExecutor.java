package org.graupel.lang.eval;

import static java.util.Objects.requireNonNull;

import java.lang.management.ManagementFactory;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.graupel.lang.runtime.Errors;
import org.graupel.lang.runtime.EvalContext;
import org.graupel.lang.runtime.EvalThread;
import org.graupel.lang.runtime.ParallelEvaluator;
import org.graupel.lang.source.NixError;
import org.jspecify.annotations.Nullable;

/**
 * Runs an evaluation's operations on the engine's threads, one at a time. The caller waits, and
 * meanwhile watches the budget: so the evaluator's hot paths count nothing.
 */
final class EvalExecutor {
  private static final long WATCH_NANOS = 2_000_000;
  private static final long TURN_MILLIS = 20;

  private final EvalContext evaluation;
  private final EvalSettings settings;
  private final EvalThreadPool workers;
  private final ResourceLimits limits;
  private final Semaphore turn = new Semaphore(1);
  private long nanosSpent;
  private long bytesSpent;
  private volatile @Nullable Operation<?> running;
  private volatile boolean cancelled;
  private volatile @Nullable NixError reachedLimit;

  EvalExecutor(
      EvalContext evaluation,
      EvalSettings settings,
      EvalThreadPool workers,
      ResourceLimits limits) {
    this.evaluation = evaluation;
    this.settings = settings;
    this.workers = workers;
    this.limits = limits;
  }

  /** The caller does {@code meanwhile} before it waits; that can ask whether the work has ended. */
  <T> T run(Supplier<T> work, Consumer<BooleanSupplier> meanwhile) {
    if (Thread.currentThread() instanceof EvalThread thread && thread.worksFor(evaluation)) {
      return nested(thread, work);
    }
    awaitTurn();
    try {
      workers.holdSpareMemory();
      Operation<T> operation = new Operation<>(work);
      running = operation;
      NixError refusal = cancelled ? Errors.cancelled() : overspent(0, 0);
      if (refusal != null) {
        throw refusal;
      }
      workers.execute(operation, operation.done::countDown);
      meanwhile.accept(() -> operation.done.getCount() == 0);
      return await(operation);
    } catch (OutOfMemoryError e) {
      workers.releaseSpareMemory();
      interrupt();
      throw Errors.outOfMemory();
    } finally {
      running = null;
      turn.release();
    }
  }

  /**
   * The running operation may be in a Java function that waits for this very caller, so the wait
   * ends as soon as the evaluation is cancelled or has reached a limit.
   */
  private void awaitTurn() {
    try {
      while (!turn.tryAcquire(TURN_MILLIS, TimeUnit.MILLISECONDS)) {
        NixError limit = reachedLimit;
        if (cancelled || limit != null) {
          throw limit == null ? Errors.cancelled() : limit.copy();
        }
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw Errors.cancelled();
    }
  }

  /** Host code that Nix code has called may catch an error and go on. */
  private <T> T nested(EvalThread thread, Supplier<T> work) {
    long mark = thread.mark();
    EvalContext before = thread.context();
    thread.actFor(evaluation);
    try {
      return work.get();
    } finally {
      thread.actFor(before);
      thread.unwindTo(mark);
    }
  }

  private <T> T await(Operation<T> operation) {
    long start = System.nanoTime();
    boolean interrupted = false;
    NixError verdict = null;
    for (boolean done = false; !done; ) {
      try {
        done =
            operation.done.await(
                limits.isUnlimited() ? Long.MAX_VALUE : WATCH_NANOS, TimeUnit.NANOSECONDS);
        if (verdict == null) {
          verdict = overspent(System.nanoTime() - start, operation.allocated());
          reachedLimit = verdict == null ? null : verdict.copy();
        }
      } catch (InterruptedException e) {
        interrupted = true;
      } catch (OutOfMemoryError e) {
        // Stopped first, or it would take the spare memory too.
        operation.cancel();
        workers.releaseSpareMemory();
        verdict = Errors.outOfMemory();
      }
      if (interrupted || verdict != null) {
        operation.cancel();
      }
    }
    nanosSpent += System.nanoTime() - start;
    bytesSpent += operation.allocated();
    if (interrupted) {
      Thread.currentThread().interrupt();
    }
    if (verdict != null) {
      throw operation.failure instanceof NixError stopped ? verdict.withTraceOf(stopped) : verdict;
    }
    return operation.result();
  }

  private @Nullable NixError overspent(long nanos, long bytes) {
    if (nanosSpent + nanos > limits.nanos()) {
      return new NixError(
          NixError.Kind.LIMIT,
          "the evaluation took longer than its limit of "
              + TimeUnit.NANOSECONDS.toMillis(limits.nanos())
              + " ms");
    } else if (bytesSpent + bytes > limits.bytes()) {
      return new NixError(
          NixError.Kind.LIMIT,
          "the evaluation allocated more than its budget of " + limits.bytes() + " bytes");
    }
    return null;
  }

  /** Ends the running operation and refuses later ones. */
  void cancel() {
    cancelled = true;
    interrupt();
  }

  boolean isStopped() {
    return cancelled || reachedLimit != null;
  }

  /** Ends the running operation alone. */
  void interrupt() {
    Operation<?> operation = running;
    if (operation != null) {
      operation.cancel();
    }
  }

  /** Cancels, and waits until nothing runs. */
  void close() {
    cancel();
    if (!(Thread.currentThread() instanceof EvalThread thread && thread.worksFor(evaluation))) {
      turn.acquireUninterruptibly();
      turn.release();
    }
  }

  /**
   * Null if helper threads would have nothing to do, would allocate outside the budget, or would
   * confuse a debugger.
   */
  private @Nullable ParallelEvaluator parallel() {
    int builds =
        settings.importFromDerivation() && !settings.readOnly() ? settings.buildsAtOnce() : 1;
    return (settings.cores() > 1 || builds > 1)
            && limits.bytes() == Long.MAX_VALUE
            && !evaluation.compilation().isInspecting()
        ? new ParallelEvaluator(workers::execute, settings.cores(), builds)
        : null;
  }

  private final class Operation<T> implements Runnable {
    final CountDownLatch done = new CountDownLatch(1);
    private final Supplier<T> work;
    private @Nullable EvalThread thread;
    private boolean stopped;
    private long allocatedBefore;
    private long allocated;
    private @Nullable T value;
    @Nullable Throwable failure;

    Operation(Supplier<T> work) {
      this.work = work;
    }

    @Override
    public void run() {
      ParallelEvaluator parallel = null;
      try {
        begin(EvalThread.current());
        parallel = parallel();
        value = work.get();
      } catch (OutOfMemoryError e) {
        workers.releaseSpareMemory();
        failure = e;
      } catch (Throwable e) {
        failure = e;
      } finally {
        if (parallel != null) {
          parallel.finish();
        }
        end();
      }
    }

    private synchronized void begin(EvalThread worker) {
      worker.attach(evaluation);
      thread = worker;
      allocatedBefore = allocatedBy(worker);
      worker.limitAllocations(this::checkAllocation);
      if (stopped) {
        throw Errors.cancelled();
      }
    }

    private void checkAllocation(long bytes) {
      NixError refusal = overspent(0, allocated() + bytes);
      if (refusal != null) {
        throw refusal;
      }
    }

    private synchronized void end() {
      allocated = allocated();
      thread = null;
      EvalThread.current().detach();
      // The next operation on this thread must not inherit a cancellation.
      Thread.interrupted();
    }

    synchronized void cancel() {
      stopped = true;
      if (thread != null) {
        thread.cancel();
      }
    }

    synchronized long allocated() {
      return thread == null ? allocated : allocatedBy(thread) - allocatedBefore;
    }

    private long allocatedBy(Thread worker) {
      return limits.bytes() == Long.MAX_VALUE
          ? 0
          : ((com.sun.management.ThreadMXBean) ManagementFactory.getThreadMXBean())
              .getThreadAllocatedBytes(worker.threadId());
    }

    T result() {
      if (failure == null) {
        return requireNonNull(value);
      }
      throw switch (failure) {
        case StackOverflowError _ ->
            new NixError(NixError.Kind.LIMIT, "stack overflow (possible infinite recursion)");
        case OutOfMemoryError _ -> Errors.outOfMemory();
        case RuntimeException e -> e;
        case Error e -> throw e;
        default -> new IllegalStateException(failure);
      };
    }
  }
}
