package org.graupel.lang.runtime;

import static java.util.Objects.requireNonNull;

import com.oracle.truffle.api.CompilerDirectives.TruffleBoundary;
import com.oracle.truffle.api.nodes.DirectCallNode;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Supplier;
import org.graupel.lang.source.NixError;
import org.graupel.lang.value.NixString;
import org.jspecify.annotations.Nullable;

/**
 * A cell whose value is computed on demand, at most once.
 *
 * <p>One field holds first the code and then the value. It is cleared while the code runs
 * (black-holing), which detects infinite recursion. With several threads it is swapped atomically
 * for a claim that names its owner, and serves as the lock. If the code throws, it is put back.
 */
public sealed class Thunk extends Captures {
  private static final VarHandle STATE = stateHandle();
  private static final long LONGEST_PAUSE_NANOS = 500_000;

  /** A thunk with room for two more captures. */
  public static final class Wide extends Thunk {
    public @Nullable Object third;
    public @Nullable Object fourth;

    public Wide(
        ThunkCode code,
        @Nullable Object first,
        @Nullable Object second,
        @Nullable Object third,
        @Nullable Object fourth) {
      super(code, first, second);
      this.third = third;
      this.fourth = fourth;
    }
  }

  private @Nullable Object state;

  public Thunk(ThunkCode code, @Nullable Object first, @Nullable Object second) {
    super(first, second);
    EvalContext fork = EvalThread.currentFork();
    if (fork != null && code instanceof CodeUnit unit) {
      unit.noteFork();
    }
    this.state = fork == null ? code : new ThunkCode.Owned(code, fork);
  }

  private Thunk(Object value) {
    super(null, null);
    this.state = value;
  }

  /** A thunk of Java code. */
  public static Thunk of(Supplier<Object> computation) {
    return new Thunk(ThunkCode.Supply.INSTANCE, computation, null);
  }

  /**
   * A new cell for a value. Nix takes a cell as equal to itself and prints its list only once, so a
   * value for which either matters must not stand for two cells.
   */
  public static Object cell(Object value) {
    return value instanceof Long || value instanceof NixString || value instanceof Boolean
        ? value
        : new Thunk(value);
  }

  /** The value, or null if it is not there yet. */
  public final @Nullable Object peek() {
    Object current = state;
    return current instanceof ThunkCode ? null : current;
  }

  /** The code that forcing would run, or null. */
  public final @Nullable ThunkCode code() {
    return state instanceof ThunkCode code ? code : null;
  }

  /**
   * Gives a thunk that nobody has seen yet to the owner of the set that it was made for.
   *
   * @param fork what {@link EvalThread#currentFork} was when that set was made
   */
  public final Thunk ownedBy(@Nullable EvalContext fork) {
    ThunkCode code = state instanceof ThunkCode.Owned owned ? owned.code : requireNonNull(code());
    state = fork == null ? code : new ThunkCode.Owned(code, fork);
    return this;
  }

  final boolean isBeingForced() {
    Object current = state;
    return current == null || current instanceof ThunkCode.Claim;
  }

  @Override
  public final Captures lasting() {
    return this instanceof Wide wide
        ? new Wide(ThunkCode.Apply.INSTANCE, first, second, wide.third, wide.fourth)
        : new Thunk(ThunkCode.Apply.INSTANCE, first, second);
  }

  /** Forces a thunk that had no value when the caller looked. */
  @TruffleBoundary(transferToInterpreterOnException = false)
  public final Object compute() {
    EvalThread thread = EvalThread.current();
    if (thread.sharing || !(state instanceof ThunkCode code)) {
      return computeShared(thread);
    }
    state = null;
    return run(thread, code);
  }

  private Object computeShared(EvalThread thread) {
    ThunkCode code = tryClaim(STATE.getAcquire(this), thread);
    code = code != null ? code : await(thread);
    if (code == null) {
      return requireNonNull(state);
    }
    EvalContext before = thread.context();
    thread.actFor(code instanceof ThunkCode.Owned owned ? owned.fork : null);
    try {
      return run(thread, code);
    } finally {
      thread.actFor(before);
    }
  }

  private Object run(EvalThread thread, ThunkCode code) {
    Object result;
    try {
      thread.nest();
      result = code instanceof CodeUnit unit ? unit.run(CodeUnit.NO_FRAME, this) : code.run(this);
    } catch (Throwable e) {
      // First of all, since noting the error may itself run out of stack or heap.
      state = code;
      if (e instanceof NixError error && error.isCatchable()) {
        remember(code, error);
      }
      throw e;
    }
    // Other threads read the value without a lock, so it must be whole before it is there.
    VarHandle.releaseFence();
    finish(thread, result);
    return result;
  }

  /** Like {@link #compute}, for a lone thread that knows the {@link #code} and its call target. */
  public final Object computeWith(EvalThread thread, CodeUnit code, DirectCallNode call) {
    state = null;
    Object result;
    try {
      thread.nest();
      result = call.call(this);
    } catch (Throwable e) {
      state = code;
      if (e instanceof NixError error && error.isCatchable()) {
        remember(code, error);
      }
      throw e;
    }
    finish(thread, result);
    return result;
  }

  private void finish(EvalThread thread, Object result) {
    thread.unnest();
    state = result;
    first = null;
    second = null;
    if (this instanceof Wide wide) {
      wide.third = null;
      wide.fourth = null;
    }
  }

  /** What {@code tryEval} can catch is remembered, so that it is computed once, as in Nix. */
  @TruffleBoundary
  private void remember(ThunkCode code, NixError error) {
    if (!(code instanceof ThunkCode.Rethrow)) {
      STATE.compareAndSet(this, (Object) code, (Object) new ThunkCode.Rethrow(error.copy()));
    }
  }

  private @Nullable ThunkCode tryClaim(@Nullable Object seen, EvalThread thread) {
    return seen instanceof ThunkCode code
            && !(code instanceof ThunkCode.Claim)
            && STATE.compareAndSet(this, seen, (Object) thread.claim)
        ? code
        : null;
  }

  /** Waits for the thread that runs the code. Returns it, claimed, if that fails; else null. */
  private @Nullable ThunkCode await(EvalThread thread) {
    ParallelEvaluator notified = null;
    try {
      for (long pause = 1000; ; pause = Math.min(pause * 2, LONGEST_PAUSE_NANOS)) {
        Object seen = STATE.getVolatile(this);
        if (seen != null && !(seen instanceof ThunkCode)) {
          return null;
        }
        if (seen != null && !(seen instanceof ThunkCode.Claim)) {
          ThunkCode code = tryClaim(seen, thread);
          if (code != null) {
            return code;
          }
          continue;
        }
        if (!thread.sharing || closesCycle(thread)) {
          throw NixError.evaluation("infinite recursion encountered");
        }
        thread.awaited = this;
        thread.checkCancelled();
        if (pause == LONGEST_PAUSE_NANOS && notified == null && thread.parallel != null) {
          notified = thread.parallel;
          notified.count(0, 1);
        }
        LockSupport.parkNanos(pause);
      }
    } finally {
      thread.awaited = null;
      if (notified != null) {
        notified.count(0, -1);
      }
    }
  }

  /**
   * Whether {@code thread} must fail: this thunk's owner waits, through any others, for a thunk
   * that it owns. If a helper is in the cycle, only helpers fail, so that their leader goes on to
   * meet the recursion where it would have alone.
   */
  private boolean closesCycle(EvalThread thread) {
    List<Thunk> thunks = new ArrayList<>();
    List<EvalThread> owners = new ArrayList<>();
    for (Thunk thunk = this; !owners.contains(thread); ) {
      EvalThread owner = thunk == null ? null : thunk.owner(thread);
      if (owner == null || owners.contains(owner)) {
        return false;
      }
      thunks.add(thunk);
      owners.add(owner);
      thunk = owner.awaited;
    }
    // Threads have moved on while that was read. But one that waits for a stuck thread is stuck
    // too, so a second look from the far end is exact.
    for (int i = owners.size() - 2; i >= 0; i--) {
      if (owners.get(i).awaited != thunks.get(i + 1)
          || !owners.get(i).equals(thunks.get(i).owner(thread))) {
        return false;
      }
    }
    return thread.isHelper() || owners.stream().noneMatch(EvalThread::isHelper);
  }

  private @Nullable EvalThread owner(EvalThread asker) {
    Object current = STATE.getVolatile(this);
    return current == null
        ? asker.leader
        : current instanceof ThunkCode.Claim claim ? claim.owner : null;
  }

  private static VarHandle stateHandle() {
    try {
      return MethodHandles.lookup().findVarHandle(Thunk.class, "state", Object.class);
    } catch (ReflectiveOperationException e) {
      throw new LinkageError(e.getMessage(), e);
    }
  }
}
