package org.graupel.lang.runtime;

import static java.util.Objects.requireNonNull;

import com.oracle.truffle.api.CompilerDirectives.TruffleBoundary;
import com.oracle.truffle.api.RootCallTarget;
import com.oracle.truffle.api.TruffleLanguage;
import com.oracle.truffle.api.nodes.NodeUtil;
import java.lang.invoke.VarHandle;
import org.graupel.lang.source.Position;
import org.jspecify.annotations.Nullable;

/**
 * The code of a function or a thunk. It builds its nodes when it first runs, and gets a call target
 * when it has run often. It belongs to the engine, so it never holds a value of an evaluation.
 */
public final class CodeUnit {
  /** Makes the nodes. */
  public interface Recipe {
    ExprNode build();

    Position position();

    /** What tools and compilation logs call it. */
    String name();
  }

  private static final int STAY_COLD = -1;

  /**
   * Larger trees are generated data, on which partial evaluation would take long and gain little.
   */
  private static final int MAX_HOT_NODES = 1000;

  /**
   * A body is hot if it reaches the threshold within this time. In a long-lived engine all code
   * reaches any count in time, but compiling pays only where a body takes a real share of the work.
   */
  private static final long HOT_MICROS = 4000;

  private final @Nullable Recipe recipe;

  /** Whether each run has a new environment, which can then be the call's arguments itself. */
  private final boolean isFunction;

  /** The thread that is forcing a thunk, if this is no code but that thread's claim. */
  final @Nullable EvalThread claimant;

  // Threads race on these three. Each value that they can see is good, and a lost count is
  // harmless.
  private @Nullable ExprNode node;
  private int runsUntilHot;
  private @Nullable RootCallTarget hot;

  /** When the count of runs began, in about microseconds. */
  private int countedSince;

  private @Nullable RootCallTarget target;

  private CodeUnit(@Nullable Recipe recipe, boolean isFunction, @Nullable EvalThread claimant) {
    this.recipe = recipe;
    this.isFunction = isFunction;
    this.claimant = claimant;
  }

  public static CodeUnit ofThunk(Recipe recipe) {
    return new CodeUnit(recipe, false, null);
  }

  public static CodeUnit ofFunction(Recipe recipe) {
    return new CodeUnit(recipe, true, null);
  }

  /** Code without a source. It never changes and is never compiled on its own. */
  public static CodeUnit fixed(ExprNode node) {
    CodeUnit body = new CodeUnit(null, false, null);
    body.node = node;
    body.runsUntilHot = STAY_COLD;
    return body;
  }

  static CodeUnit claimOf(EvalThread thread) {
    return new CodeUnit(null, false, thread);
  }

  @TruffleBoundary(transferToInterpreterOnException = false)
  public Object run(Object[] env) {
    ExprNode cold = node;
    int runs = runsUntilHot;
    if (runs == 0 || cold == null) {
      RootCallTarget compiled = hot;
      return compiled != null ? call(compiled, env) : promote(env);
    }
    if (runs > 0) {
      runsUntilHot = runs - 1;
    }
    return cold.eval(env);
  }

  private Object call(RootCallTarget compiled, Object[] env) {
    EvalThread.current().enterTruffle();
    return compiled.call(null, arguments(env));
  }

  /** The arguments with which the call target runs in this environment. */
  public Object[] arguments(Object[] env) {
    return isFunction ? env : new Object[] {env};
  }

  /** Takes the next step up: from nothing to nodes, or from nodes to a call target. */
  private Object promote(Object[] env) {
    CompilationPolicy tiering = EvalThread.current().tiering();
    int now = (int) (System.nanoTime() >> 10);
    boolean due =
        tiering.threshold() == 0
            || (node != null && Integer.toUnsignedLong(now - countedSince) <= HOT_MICROS);
    countedSince = now;
    ExprNode cold = nodes();
    RootCallTarget ready = due ? target() : null;
    if (ready != null) {
      hot = ready;
      return call(ready, env);
    }
    if (runsUntilHot == 0) {
      runsUntilHot = tiering.threshold();
    }
    return cold.eval(env);
  }

  private ExprNode nodes() {
    ExprNode built = node;
    return built != null ? built : build();
  }

  /**
   * Builds once, since the nodes own the bodies within, which inline caches compare by identity.
   */
  private synchronized ExprNode build() {
    ExprNode built = node;
    if (built == null) {
      built = requireNonNull(recipe).build();
      VarHandle.releaseFence();
      node = built;
    }
    return built;
  }

  /** The call target, made on demand; null if it is not to have one, or not yet. */
  public synchronized @Nullable RootCallTarget target() {
    if (target == null && recipe != null && runsUntilHot != STAY_COLD) {
      CompilationPolicy tiering = EvalThread.current().tiering();
      TruffleLanguage<?> language = tiering.language();
      if (language != null) {
        EvalThread.current().enterTruffle();
        ExprNode copy = warmCopy(tiering.threshold() == 0 ? Integer.MAX_VALUE : MAX_HOT_NODES);
        if (copy == null) {
          runsUntilHot = STAY_COLD;
        } else {
          target = new NixRootNode(language, tiering, recipe, isFunction, copy).getCallTarget();
        }
      }
    }
    return target;
  }

  /** A warmed copy of the nodes, or null if there are more than {@code limit}. */
  public @Nullable ExprNode warmCopy(int limit) {
    ExprNode cold = nodes();
    return NodeUtil.countNodes(cold) > limit ? null : cold.warmCopy();
  }
}
