package org.graupel.lang.nodes;

import com.oracle.truffle.api.CompilerDirectives;
import com.oracle.truffle.api.CompilerDirectives.CompilationFinal;
import com.oracle.truffle.api.CompilerDirectives.TruffleBoundary;
import com.oracle.truffle.api.nodes.ExplodeLoop;
import com.oracle.truffle.api.nodes.Node;
import java.lang.invoke.VarHandle;
import java.util.Arrays;
import org.graupel.lang.runtime.Builtin;
import org.graupel.lang.runtime.Calls;
import org.graupel.lang.runtime.Closure;
import org.graupel.lang.runtime.CodeUnit;
import org.graupel.lang.runtime.EvalThread;
import org.graupel.lang.runtime.ExprNode;
import org.graupel.lang.runtime.FunctionTemplate;
import org.graupel.lang.runtime.Thunk;
import org.graupel.lang.source.NixError;
import org.graupel.lang.source.Position;
import org.jspecify.annotations.Nullable;

/**
 * A function applied to arguments. The argument that the callee would force first is computed
 * without a thunk. When hot, it keeps a bounded inline cache of its callees.
 */
public final class CallNode extends PositionedNode {
  private static final int MAX_CALLEES = 2;
  private static final int MAX_INLINED_ARGUMENT_NODES = 60;

  @Child private ExprNode function;

  @CompilationFinal(dimensions = 1)
  private final ThunkFactory[] arguments;

  @Children private Callee[] callees = {};
  @CompilationFinal private boolean learning;

  public CallNode(Position position, ExprNode function, ThunkFactory[] arguments) {
    super(position);
    this.function = function;
    this.arguments = arguments;
  }

  @Override
  protected void warm() {
    learning = true;
  }

  @Override
  public Object eval(Object[] env) {
    Object callee = function.eval(env);
    return learning || callees.length > 0 ? callCached(callee, env) : callAny(callee, env);
  }

  @ExplodeLoop(kind = ExplodeLoop.LoopExplosionKind.FULL_UNROLL_UNTIL_RETURN)
  private Object callCached(Object callee, Object[] env) {
    for (Callee known : callees) {
      if (known.lambda != null
          && callee instanceof Closure closure
          && closure.lambda() == known.lambda) {
        return callLambda(closure, known.lambda, env, known);
      } else if (known.builtin != null && callee == known.builtin) {
        return callBuiltin(known.builtin, env, known);
      }
    }
    if (learning) {
      CompilerDirectives.transferToInterpreterAndInvalidate();
      learn(callee);
    }
    return callAny(callee, env);
  }

  @TruffleBoundary(transferToInterpreterOnException = false)
  private Object callAny(Object callee, Object[] env) {
    if (callee instanceof Closure closure && closure.arity() == arguments.length) {
      return callLambda(closure, closure.lambda(), env, null);
    } else if (callee instanceof Builtin builtin && builtin.arity() == arguments.length) {
      return callBuiltin(builtin, env, null);
    }
    Object[] cells = new Object[arguments.length];
    for (int i = 0; i < cells.length; i++) {
      cells[i] = arguments[i].cell(env);
    }
    return Calls.apply(callee, cells, position);
  }

  private Object callLambda(
      Closure closure, FunctionTemplate lambda, Object[] env, @Nullable Callee known) {
    EvalThread thread = EvalThread.current();
    try {
      thread.enter(lambda);
      Object[] inner = pass(closure, lambda, env, known);
      CachedCallNode direct = known == null ? null : known.direct;
      Object result = direct == null ? lambda.body().run(inner) : direct.call.call(inner);
      thread.leave();
      return result;
    } catch (NixError e) {
      throw lambda.traceCall(e, position);
    }
  }

  @ExplodeLoop
  private Object[] pass(
      Closure closure, FunctionTemplate lambda, Object[] env, @Nullable Callee known) {
    Object[] inner = closure.newEnvironment(lambda);
    for (int i = 0; i < arguments.length; i++) {
      CodeUnit computation = i == lambda.firstForced() ? arguments[i].computation() : null;
      if (computation != null) {
        Object value = compute(computation, env, known);
        inner[i + 1] = lambda.shares(i) ? Thunk.cell(value) : value;
      } else {
        inner[i + 1] = lambda.shares(i) ? arguments[i].cell(env) : arguments[i].privateCell(env);
      }
    }
    return inner;
  }

  private Object callBuiltin(Builtin builtin, Object[] env, @Nullable Callee known) {
    EvalThread thread = EvalThread.current();
    try {
      thread.enter(builtin);
      Object a = builtinArgument(builtin, 0, env, known);
      Object b = arguments.length > 1 ? builtinArgument(builtin, 1, env, known) : a;
      Object c = arguments.length > 2 ? builtinArgument(builtin, 2, env, known) : a;
      Object result =
          known != null && builtin.traits().small()
              ? builtin.run(a, b, c)
              : builtin.runOpaque(a, b, c);
      thread.leave();
      return result;
    } catch (NixError e) {
      throw builtin.traceCall(e, position);
    }
  }

  private Object builtinArgument(Builtin builtin, int index, Object[] env, @Nullable Callee known) {
    CodeUnit computation =
        index == builtin.traits().firstForced() ? arguments[index].computation() : null;
    return computation != null
        ? compute(computation, env, known)
        : arguments[index].privateCell(env);
  }

  private static Object compute(CodeUnit argument, Object[] env, @Nullable Callee known) {
    ExprNode inlined = known == null ? null : known.firstArgument;
    return inlined != null ? inlined.eval(env) : argument.run(env);
  }

  private void learn(Object callee) {
    Callee learnt = null;
    if (callee instanceof Closure closure && closure.arity() == arguments.length) {
      FunctionTemplate lambda = closure.lambda();
      learnt =
          new Callee(
              lambda, CachedCallNode.to(lambda.body()), null, inlineArgument(lambda.firstForced()));
    } else if (callee instanceof Builtin builtin && builtin.arity() == arguments.length) {
      learnt = new Callee(null, null, builtin, inlineArgument(builtin.traits().firstForced()));
    }
    Callee[] before = callees;
    if (learnt == null || before.length >= MAX_CALLEES) {
      // A site that sees many callees gains nothing from testing for its first few.
      callees = new Callee[0];
      learning = false;
    } else {
      Callee[] after = Arrays.copyOf(before, before.length + 1);
      after[before.length] = insert(learnt);
      VarHandle.releaseFence();
      callees = after;
    }
  }

  private @Nullable ExprNode inlineArgument(int index) {
    CodeUnit computation = index < 0 ? null : arguments[index].computation();
    return computation == null ? null : computation.warmCopy(MAX_INLINED_ARGUMENT_NODES);
  }

  /**
   * An entry of the cache: a lambda or a builtin, and the code of the argument that it forces
   * first.
   */
  private static final class Callee extends Node {
    final @Nullable FunctionTemplate lambda;
    final @Nullable Builtin builtin;
    @Child @Nullable CachedCallNode direct;
    @Child @Nullable ExprNode firstArgument;

    Callee(
        @Nullable FunctionTemplate lambda,
        @Nullable CachedCallNode direct,
        @Nullable Builtin builtin,
        @Nullable ExprNode firstArgument) {
      this.lambda = lambda;
      this.direct = direct;
      this.builtin = builtin;
      this.firstArgument = firstArgument;
    }
  }
}
