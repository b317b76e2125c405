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
 * <p>Forcing takes the code out, which is the claim: finding it gone is infinite recursion. With
 * several threads the claim is an atomic swap and names its owner. If the code throws, it goes
 * back.
 */
public final class Thunk {
  private static final VarHandle CODE = codeHandle();
  private static final Object[] NO_ENVIRONMENT = {};
  private static final long LONGEST_PAUSE_NANOS = 500_000;

  private @Nullable Object value;
  private @Nullable CodeUnit code;
  private Object @Nullable [] env;

  public Thunk(CodeUnit code, Object[] env) {
    this.code = code;
    this.env = env;
  }

  private Thunk(Object value) {
    this.value = value;
  }

  /** A thunk of Java code. */
  public static Thunk of(Supplier<Object> computation) {
    return new Thunk(SyntheticBodies.SUPPLY, new Object[] {computation});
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
  public @Nullable Object peek() {
    return value;
  }

  /** The code that forcing would run, or null. */
  public @Nullable CodeUnit code() {
    return code;
  }

  boolean isBeingForced() {
    CodeUnit body = code;
    return value == null && (body == null || body.claimant != null);
  }

  /** Forces a thunk that had no value when the caller looked. */
  @TruffleBoundary(transferToInterpreterOnException = false)
  public Object compute() {
    EvalThread thread = EvalThread.current();
    CodeUnit body = code;
    if (body == null || thread.leader != null) {
      body = contend(thread);
      if (body == null) {
        return requireNonNull(value);
      }
    } else {
      code = null;
    }
    Object result;
    try {
      thread.nest();
      result = body.run(env());
    } catch (Throwable e) {
      code = e instanceof NixError error ? afterFailure(body, error) : body;
      throw e;
    }
    // Other threads read the value without a lock, so it must be whole before it is there.
    VarHandle.releaseFence();
    finish(thread, result);
    return result;
  }

  /** Like {@link #compute}, for a lone thread that knows the {@link #code} and its call target. */
  public Object computeWith(EvalThread thread, CodeUnit body, DirectCallNode call) {
    code = null;
    Object result;
    try {
      thread.nest();
      result = call.call(body.arguments(env()));
    } catch (Throwable e) {
      code = e instanceof NixError error ? afterFailure(body, error) : body;
      throw e;
    }
    finish(thread, result);
    return result;
  }

  private Object[] env() {
    Object[] captured = env;
    return captured == null ? NO_ENVIRONMENT : captured;
  }

  private void finish(EvalThread thread, Object result) {
    thread.unnest();
    value = result;
    env = null;
  }

  /** What {@code tryEval} can catch is remembered, so that it is computed once, as in Nix. */
  @TruffleBoundary
  private static CodeUnit afterFailure(CodeUnit body, NixError error) {
    return error.isCatchable() ? SyntheticBodies.failing(error.copy()) : body;
  }

  /** Claims the code, or waits for whoever has; null once the value is there. */
  private @Nullable CodeUnit contend(EvalThread thread) {
    CodeUnit free = (CodeUnit) CODE.getAcquire(this);
    if (free != null && free.claimant == null && CODE.compareAndSet(this, free, thread.claim)) {
      return free;
    }
    return await(thread);
  }

  private @Nullable CodeUnit await(EvalThread thread) {
    ParallelEvaluator told = null;
    try {
      boolean suspected = false;
      for (long pause = 1000; ; pause = Math.min(pause * 2, LONGEST_PAUSE_NANOS)) {
        CodeUnit body = (CodeUnit) CODE.getVolatile(this);
        if (value != null) {
          return null;
        }
        if (body != null && body.claimant == null) {
          if (CODE.compareAndSet(this, body, thread.claim)) {
            return body;
          }
          continue;
        }
        // The owners are read one after another, so a cycle counts once it has been seen twice.
        boolean cycle = thread.leader == null || waitsOn(thread);
        // Of a cycle through several threads, the first would meet the end alone. So helpers give
        // way.
        boolean yields = !thread.equals(thread.leader) || body == null;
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
      CodeUnit claim = (CodeUnit) CODE.getVolatile(thunk);
      EvalThread owner = claim == null ? thread.leader : claim.claimant;
      if (owner == null || thunk.value != null || !seen.add(owner)) {
        return false;
      }
      if (owner.equals(thread)) {
        return true;
      }
      thunk = owner.awaited;
    }
    return false;
  }

  private static VarHandle codeHandle() {
    try {
      return MethodHandles.lookup().findVarHandle(Thunk.class, "code", CodeUnit.class);
    } catch (ReflectiveOperationException e) {
      throw new LinkageError(e.getMessage(), e);
    }
  }
}
