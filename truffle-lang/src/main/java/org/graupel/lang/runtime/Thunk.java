package org.graupel.lang.runtime;

import static java.util.Objects.requireNonNull;

import com.oracle.truffle.api.CompilerDirectives.TruffleBoundary;
import com.oracle.truffle.api.nodes.DirectCallNode;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.HashSet;
import java.util.Set;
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
    this.state = code;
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
    ThunkCode code;
    if (thread.leader == null && state instanceof ThunkCode free) {
      code = free;
      state = null;
    } else {
      code = contend(thread);
      if (code == null) {
        return requireNonNull(state);
      }
    }
    Object result;
    try {
      thread.nest();
      result = code instanceof CodeUnit unit ? unit.run(CodeUnit.NO_FRAME, this) : code.run(this);
    } catch (Throwable e) {
      state = e instanceof NixError error ? afterFailure(code, error) : code;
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
      state = e instanceof NixError error ? afterFailure(code, error) : code;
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
  private static ThunkCode afterFailure(ThunkCode code, NixError error) {
    ThunkCode next = error.isCatchable() ? new ThunkCode.Rethrow(error.copy()) : code;
    VarHandle.releaseFence();
    return next;
  }

  /** Claims the code, or waits for the thread that has; returns null once the value is there. */
  private @Nullable ThunkCode contend(EvalThread thread) {
    ThunkCode code = tryClaim(STATE.getAcquire(this), thread);
    return code != null ? code : await(thread);
  }

  private @Nullable ThunkCode tryClaim(@Nullable Object seen, EvalThread thread) {
    return seen instanceof ThunkCode code
            && !(code instanceof ThunkCode.Claim)
            && STATE.compareAndSet(this, seen, (Object) thread.claim)
        ? code
        : null;
  }

  private @Nullable ThunkCode await(EvalThread thread) {
    ParallelEvaluator told = null;
    try {
      boolean suspected = false;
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
        // The owners are read one after another, so a cycle counts once it has been seen twice.
        boolean cycle = thread.leader == null || waitsOn(thread);
        // In a cycle through several threads the helpers fail first, so that the leader goes on to
        // meet the recursion where it would have alone.
        boolean yields = !thread.equals(thread.leader) || seen == null;
        if (cycle && (thread.leader == null || (suspected && yields))) {
          throw NixError.evaluation("infinite recursion encountered");
        }
        suspected = cycle;
        thread.awaited = this;
        thread.checkCancelled();
        if (pause == LONGEST_PAUSE_NANOS && told == null && thread.crew != null) {
          told = thread.crew;
          told.count(0, 1);
        }
        LockSupport.parkNanos(pause);
      }
    } finally {
      thread.awaited = null;
      if (told != null) {
        told.count(0, -1);
      }
    }
  }

  /** Whether this thunk's owner waits, through any others, for a thunk that {@code thread} owns. */
  private boolean waitsOn(EvalThread thread) {
    Set<EvalThread> seen = new HashSet<>();
    for (Thunk thunk = this; thunk != null; ) {
      Object current = STATE.getVolatile(thunk);
      EvalThread owner =
          current == null
              ? thread.leader
              : current instanceof ThunkCode.Claim claim ? claim.owner : null;
      if (owner == null || !seen.add(owner)) {
        return false;
      }
      if (owner.equals(thread)) {
        return true;
      }
      thunk = owner.awaited;
    }
    return false;
  }

  private static VarHandle stateHandle() {
    try {
      return MethodHandles.lookup().findVarHandle(Thunk.class, "state", Object.class);
    } catch (ReflectiveOperationException e) {
      throw new LinkageError(e.getMessage(), e);
    }
  }
}
