package org.graupel.lang.runtime;

import com.oracle.truffle.api.CompilerDirectives;
import com.oracle.truffle.api.CompilerDirectives.CompilationFinal;
import com.oracle.truffle.api.CompilerDirectives.TruffleBoundary;
import com.oracle.truffle.api.RootCallTarget;
import com.oracle.truffle.api.TruffleLanguage;
import com.oracle.truffle.api.nodes.NodeUtil;
import java.lang.invoke.VarHandle;
import java.util.Objects;
import org.graupel.lang.source.Position;
import org.graupel.lang.syntax.Signature;
import org.jspecify.annotations.Nullable;

/**
 * The code of a function or a thunk. It builds its nodes when it first runs, and gets a call target
 * when it has run often. It belongs to the engine, so it never holds a value of an evaluation.
 */
public final class CodeUnit extends ThunkCode {
  /** A compiled source, whose units are known by their offsets. */
  public interface Source {
    /** The nodes of a unit. Those of a function, as a thunk, make its closure. */
    ExprNode build(int unit, boolean asThunk);

    /** The nodes of a thunk, to run in the frame of the unit around it; null if they cannot. */
    @Nullable ExprNode buildInline(int unit, int outer);

    Position position(int unit);

    /** The function of a chain that takes the argument with this index. */
    Signature signature(int unit, int argument);
  }

  /** The frame of code that binds nothing, or makes its own. */
  @SuppressWarnings("MutablePublicArray") // It is empty.
  public static final Object[] NO_FRAME = {};

  private static final int STAY_COLD = -1;

  /**
   * Larger trees are generated data, on which partial evaluation would take long and gain little.
   */
  private static final int MAX_HOT_NODES = 1000;

  /**
   * A unit is hot if it reaches the threshold within this time. A call count alone would in time
   * mark all code of a long-lived engine as hot. A shorter time would take the bursts of a package
   * set for loops, and compiling those costs a minute of CPU time and gains next to nothing.
   */
  private static final int HOT_TICKS = 38;

  /** A tick is 2^20 ns, so 38 are 40 ms. */
  private static final int TICK_SHIFT = 20;

  final Source source;
  final int offset;

  /** Null for a thunk. */
  final @Nullable FunctionTemplate function;

  // Threads race on these three. Each value that they can see is good, and a lost count is
  // harmless.
  private @Nullable ExprNode node;
  private int runsUntilHot;
  private @Nullable RootCallTarget hot;

  /** When the count of runs began, in ticks. It wraps round, which rarely makes cold code hot. */
  private char countedSince;

  /** Until a fork makes a thunk of this code, compiled code assumes that none does. */
  @CompilationFinal private boolean seenInFork;

  CodeUnit(Source source, int offset, @Nullable FunctionTemplate function) {
    this.source = source;
    this.offset = offset;
    this.function = function;
  }

  public static CodeUnit ofThunk(Source source, int offset) {
    return new CodeUnit(source, offset, null);
  }

  void noteFork() {
    if (!seenInFork) {
      if (CompilerDirectives.inCompiledCode()) {
        CompilerDirectives.transferToInterpreterAndInvalidate();
      }
      seenInFork = true;
    }
  }

  @Override
  Object run(Thunk thunk) {
    return run(NO_FRAME, thunk);
  }

  /** Runs the code. A function's frame has its arguments in the first slots. */
  @TruffleBoundary(transferToInterpreterOnException = false)
  public Object run(Object[] frame, Captures captures) {
    ExprNode cold = node;
    int runs = runsUntilHot;
    if (runs == 0 || cold == null) {
      RootCallTarget compiled = hot;
      return compiled != null ? call(compiled, frame, captures) : promote(frame, captures);
    }
    if (runs > 0) {
      runsUntilHot = runs - 1;
    }
    return cold.eval(frame, captures);
  }

  /** A call target takes the thunk, or the closure and its arguments. */
  private Object call(RootCallTarget compiled, Object[] frame, Captures captures) {
    EvalThread.current().enterTruffle();
    Object[] arguments = new Object[function == null ? 1 : 1 + function.arity()];
    arguments[0] = captures;
    for (int i = 1; i < arguments.length; i++) {
      arguments[i] = frame[i - 1];
    }
    return compiled.call(null, arguments);
  }

  /** Takes the next step up: from nothing to nodes, or from nodes to a call target. */
  private Object promote(Object[] frame, Captures captures) {
    CompilationPolicy policy = EvalThread.current().compilation();
    char now = (char) (policy.threshold() > 0 ? System.nanoTime() >> TICK_SHIFT : 0);
    boolean due =
        policy.threshold() == 0 || (node != null && (char) (now - countedSince) <= HOT_TICKS);
    countedSince = now;
    ExprNode cold = nodes();
    RootCallTarget ready = due ? target() : null;
    if (ready != null) {
      return call(ready, frame, captures);
    }
    if (runsUntilHot == 0) {
      runsUntilHot = policy.threshold();
    }
    return cold.eval(frame, captures);
  }

  private ExprNode nodes() {
    ExprNode built = node;
    return built != null ? built : build();
  }

  /** Builds once, since the nodes own the units within, which inline caches compare by identity. */
  private synchronized ExprNode build() {
    ExprNode built = node;
    if (built == null) {
      built = source.build(offset, function == null);
      VarHandle.releaseFence();
      node = built;
    }
    return built;
  }

  /** This thunk's nodes, to run in the frame of the unit at {@code outer}; null if they cannot. */
  public @Nullable ExprNode inlineIn(int outer) {
    return source.buildInline(offset, outer);
  }

  /** The call target, made on demand; null if it is not to have one, or not yet. */
  public synchronized @Nullable RootCallTarget target() {
    if (hot == null && runsUntilHot != STAY_COLD) {
      CompilationPolicy policy = EvalThread.current().compilation();
      TruffleLanguage<?> language = policy.language();
      if (language != null) {
        EvalThread.current().enterTruffle();
        ExprNode cold = nodes();
        if (policy.threshold() != 0 && NodeUtil.countNodes(cold) > MAX_HOT_NODES) {
          runsUntilHot = STAY_COLD;
        } else {
          RootCallTarget made =
              new NixRootNode(language, policy, this, cold.warmCopy()).getCallTarget();
          VarHandle.releaseFence();
          hot = made;
        }
      }
    }
    return hot;
  }

  Position position() {
    return source.position(offset);
  }

  /** What tools and compilation logs call it. */
  String name() {
    return function == null
        ? "«thunk»"
        : Objects.toString(function.signature(0).name(), "anonymous lambda");
  }
}
