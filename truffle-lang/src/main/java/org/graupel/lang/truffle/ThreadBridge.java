package org.graupel.lang.truffle;

import com.oracle.truffle.api.TruffleSafepoint;
import com.oracle.truffle.api.exception.AbstractTruffleException;
import com.oracle.truffle.api.interop.ExceptionType;
import com.oracle.truffle.api.interop.InteropLibrary;
import com.oracle.truffle.api.interop.UnsupportedMessageException;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.Callable;
import java.util.concurrent.Future;
import java.util.concurrent.FutureTask;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import org.graupel.lang.eval.EvalState;
import org.graupel.lang.runtime.Errors;
import org.graupel.lang.runtime.EvalThread;
import org.graupel.lang.source.NixError;
import org.graupel.lang.value.SymbolTable;
import org.jspecify.annotations.Nullable;

/**
 * Lets the thread of a context and an evaluation's thread call each other, to any depth. Nix code
 * needs the evaluation thread's large stack. Foreign code must stay on the context's thread, since
 * a language such as JavaScript admits one thread. Each serves the other's requests while it waits,
 * so only one of them runs at a time.
 */
final class ThreadBridge {
  private static final int CALLS_PER_REPORT = 64;
  private static final long POLL_MILLIS = 100;

  /** An empty message, which wakes the other thread so that it checks for completion. */
  private static final Runnable WAKE = Thread::onSpinWait;

  private final EvalState evaluation;
  private final ReentrantLock turn = new ReentrantLock();
  private final BlockingQueue<Runnable> toCaller = new LinkedBlockingQueue<>();
  private final BlockingQueue<Runnable> toEvaluator = new LinkedBlockingQueue<>();

  /** What counts Nix's calls as the context's statements. */
  private volatile @Nullable StatementCounter statements;

  private int uncounted;
  private @Nullable Runnable closing;

  /** The context's interrupt or cancellation, held until the evaluation's thread has stopped. */
  private volatile @Nullable Throwable abort;

  ThreadBridge(EvalState evaluation) {
    this.evaluation = evaluation;
  }

  boolean isInCall() {
    return turn.isLocked();
  }

  SymbolTable symbols() {
    return evaluation.symbols();
  }

  void countWith(StatementCounter counter) {
    statements = counter;
  }

  /** Has the evaluation's thread do work, for a thread of the context. */
  <T> T evaluate(Function<EvalState, T> work) {
    TruffleSafepoint.setBlockedThreadInterruptible(null, ReentrantLock::lockInterruptibly, turn);
    boolean outermost = turn.getHoldCount() == 1;
    try {
      return outermost ? begin(work) : resume(work);
    } catch (NixError e) {
      throw PolyglotError.of(e);
    } finally {
      Throwable reason = abort;
      abort = outermost ? null : reason;
      Runnable due = outermost ? closing : null;
      turn.unlock();
      if (due != null) {
        due.run();
      }
      rethrow(reason);
    }
  }

  private <T> T begin(Function<EvalState, T> work) {
    StatementCounter counter = statements;
    if (counter != null) {
      counter.run(1);
    }
    AtomicBoolean ended = new AtomicBoolean();
    return evaluation.run(
        () -> {
          try {
            if (counter != null && counter.isWatched()) {
              EvalThread.current().observeCalls(_ -> count(counter));
            } // Foreign code runs on the thread that called, and there is only one of those.
            EvalThread.current().workAlone();
            return work.apply(evaluation);
          } finally {
            ended.set(true);
            toCaller.add(WAKE);
          }
        },
        done -> serveCaller(() -> ended.get() || done.getAsBoolean()));
  }

  private void count(StatementCounter counter) {
    if (++uncounted == CALLS_PER_REPORT) {
      uncounted = 0;
      onCaller(() -> counter.run(CALLS_PER_REPORT));
    }
  }

  /** Foreign code that Nix has called is calling back. */
  private <T> T resume(Function<EvalState, T> work) {
    FutureTask<T> task = new FutureTask<>(() -> evaluation.run(() -> work.apply(evaluation)));
    toEvaluator.add(
        () -> {
          task.run();
          toCaller.add(WAKE);
        });
    serveCaller(task::isDone);
    if (task.state() == Future.State.FAILED) {
      rethrow(task.exceptionNow());
    }
    return task.resultNow();
  }

  private void serveCaller(BooleanSupplier done) {
    while (!done.getAsBoolean()) {
      Runnable request = WAKE;
      try {
        request =
            abort != null
                ? toCaller.poll(POLL_MILLIS, TimeUnit.MILLISECONDS)
                : TruffleSafepoint.setBlockedThreadInterruptibleFunction(
                    null, queue -> queue.poll(POLL_MILLIS, TimeUnit.MILLISECONDS), toCaller);
      } catch (InterruptedException e) {
        // The evaluation is stopping already.
      } catch (RuntimeException | Error e) {
        stop(e);
      }
      if (request != null) {
        request.run();
      }
    }
  }

  private void stop(Throwable reason) {
    if (abort == null) {
      abort = reason;
    }
    evaluation.interrupt();
  }

  /** Has the waiting thread of the context do work, for the evaluation's thread. */
  <T> T onCaller(Callable<T> work) {
    FutureTask<T> task = new FutureTask<>(work);
    toCaller.add(
        () -> {
          if (abort != null) {
            task.cancel(false);
          }
          task.run();
          if (task.state() == Future.State.FAILED && endsEverything(task.exceptionNow())) {
            stop(task.exceptionNow());
          }
          toEvaluator.add(WAKE);
        });
    while (!task.isDone()) {
      try {
        toEvaluator.take().run();
      } catch (InterruptedException e) {
        // The caller always answers, and the cancellation is noticed below.
      }
    }
    if (abort != null) {
      throw Errors.cancelled();
    }
    EvalThread.current().checkCancelled();
    if (task.state() == Future.State.FAILED) {
      throw PolyglotError.toNix(task.exceptionNow());
    }
    return task.resultNow();
  }

  private static boolean endsEverything(Throwable failure) {
    if (failure instanceof AbstractTruffleException guest) {
      try {
        ExceptionType type = InteropLibrary.getUncached().getExceptionType(guest);
        return type == ExceptionType.INTERRUPT || type == ExceptionType.EXIT;
      } catch (UnsupportedMessageException e) {
        return false;
      }
    }
    return failure instanceof Error && !(failure instanceof StackOverflowError);
  }

  private static void rethrow(@Nullable Throwable failure) {
    if (failure instanceof Error error) {
      throw error;
    } else if (failure != null) {
      throw (RuntimeException) failure;
    }
  }

  /**
   * Ends the evaluation, and then does the rest. A resource limit closes a context from within a
   * call, which must return first.
   */
  void close(Runnable rest) {
    Runnable all =
        () -> {
          evaluation.close();
          rest.run();
        };
    if (turn.isHeldByCurrentThread()) {
      evaluation.cancel();
      closing = all;
    } else {
      all.run();
    }
  }
}
