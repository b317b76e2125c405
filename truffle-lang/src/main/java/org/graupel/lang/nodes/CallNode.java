package org.graupel.lang.nodes;

import static java.util.Objects.requireNonNull;

import com.oracle.truffle.api.CompilerDirectives;
import com.oracle.truffle.api.CompilerDirectives.CompilationFinal;
import com.oracle.truffle.api.nodes.ExplodeLoop;
import com.oracle.truffle.api.nodes.Node;
import java.lang.invoke.VarHandle;
import java.util.Arrays;
import org.graupel.lang.runtime.Builtin;
import org.graupel.lang.runtime.Calls;
import org.graupel.lang.runtime.Captures;
import org.graupel.lang.runtime.Closure;
import org.graupel.lang.runtime.EvalThread;
import org.graupel.lang.runtime.ExprNode;
import org.graupel.lang.runtime.FunctionTemplate;
import org.graupel.lang.runtime.Thunk;
import org.graupel.lang.runtime.Values;
import org.graupel.lang.source.NixError;
import org.graupel.lang.source.Position;
import org.graupel.lang.value.NixNull;
import org.jspecify.annotations.Nullable;

/**
 * A function applied to arguments. An argument that the callee would force first is computed here,
 * without a thunk. When hot, it keeps a bounded inline cache of its callees.
 */
public final class CallNode extends PositionedNode {
  private static final int MAX_CALLEES = 2;
  private static final Callee[] NO_CALLEES = {};

  @Child private ExprNode function;

  @CompilationFinal(dimensions = 1)
  private final ThunkFactory[] arguments;

  /** The nodes of those arguments that have been computed without a thunk. */
  @Children private final @Nullable ExprNode[] inlined;

  /** The offset of the unit that this node runs in. */
  private final int unit;

  /** Null until the node is hot. */
  @Children private Callee @Nullable [] callees;

  @CompilationFinal private boolean learning;

  public CallNode(Position position, ExprNode function, ThunkFactory[] arguments, int unit) {
    super(position);
    this.function = function;
    this.arguments = arguments;
    this.inlined = new ExprNode[arguments.length];
    this.unit = unit;
  }

  @Override
  protected void warm() {
    callees = NO_CALLEES;
    learning = true;
  }

  @Override
  public Object eval(Object[] frame, Captures captures) {
    Object callee = VariableNode.eval(function, frame, captures);
    Callee[] known = callees;
    if (known != null) {
      return callCached(known, callee, frame, captures);
    }
    if (callee instanceof Closure closure && closure.arity() == arguments.length) {
      return callClosure(closure, closure.template(), null, frame, captures);
    } else if (callee instanceof Builtin builtin && builtin.arity() == arguments.length) {
      return callBuiltin(builtin, null, frame, captures);
    }
    return callAny(callee, frame, captures);
  }

  @ExplodeLoop(kind = ExplodeLoop.LoopExplosionKind.FULL_UNROLL_UNTIL_RETURN)
  private Object callCached(Callee[] known, Object callee, Object[] frame, Captures captures) {
    for (Callee entry : known) {
      if (entry.template != null
          && callee instanceof Closure closure
          && closure.template() == entry.template) {
        return callClosure(closure, entry.template, entry.direct, frame, captures);
      } else if (entry.builtin != null && callee == entry.builtin) {
        return callBuiltin(entry.builtin, entry.site, frame, captures);
      }
    }
    if (learning) {
      CompilerDirectives.transferToInterpreterAndInvalidate();
      learn(known, callee);
    }
    return callAny(callee, frame, captures);
  }

  private Object callAny(Object callee, Object[] frame, Captures captures) {
    return Calls.apply(callee, ThunkArrayFactory.cells(arguments, frame, captures), position);
  }

  private Object callClosure(
      Closure closure,
      FunctionTemplate template,
      @Nullable CachedCallNode direct,
      Object[] frame,
      Captures captures) {
    EvalThread thread = EvalThread.current();
    try {
      thread.enter(template);
      Object result;
      if (direct == null) {
        result =
            template.body().run(pass(template, template.newFrame(), 0, frame, captures), closure);
      } else {
        Object[] all = new Object[1 + arguments.length];
        all[0] = closure;
        result = direct.call.call(pass(template, all, 1, frame, captures));
      }
      thread.leave();
      return result;
    } catch (NixError e) {
      throw template.traceCall(e, position);
    }
  }

  @ExplodeLoop
  private Object[] pass(
      FunctionTemplate template, Object[] into, int start, Object[] frame, Captures captures) {
    for (int i = 0; i < arguments.length; i++) {
      Object cell;
      if (i == template.firstForced() && arguments[i].computation() != null) {
        Object value = compute(i, frame, captures);
        cell = template.letsEscape(i) ? Thunk.cell(value) : value;
      } else {
        cell =
            template.letsEscape(i)
                ? arguments[i].cell(frame, captures)
                : arguments[i].privateCell(frame, captures);
      }
      into[start + i] = cell;
    }
    return into;
  }

  /** With a site, the builtin's code takes part in partial evaluation. */
  private Object callBuiltin(
      Builtin builtin, Calls.@Nullable Site site, Object[] frame, Captures captures) {
    EvalThread thread = EvalThread.current();
    try {
      thread.enter(builtin);
      Builtin.Traits traits = builtin.traits();
      int first = traits.firstForced();
      Object forced = first < 0 ? NixNull.INSTANCE : builtinArgument(first, true, frame, captures);
      boolean goesOn = traits.firstType() != null && traits.firstType().holds(Values.peek(forced));
      int second = traits.secondForced();
      Object a = first == 0 ? forced : builtinArgument(0, second == 0 && goesOn, frame, captures);
      Object b =
          arguments.length < 2 || first == 1
              ? forced
              : builtinArgument(1, second == 1 && goesOn, frame, captures);
      Object c =
          arguments.length < 3 || first == 2
              ? forced
              : builtinArgument(2, second == 2 && goesOn, frame, captures);
      Object result = site != null ? builtin.run(site, a, b, c) : builtin.runOpaque(a, b, c);
      thread.leave();
      return result;
    } catch (NixError e) {
      throw builtin.traceCall(e, position);
    }
  }

  private Object builtinArgument(int index, boolean strict, Object[] frame, Captures captures) {
    return strict && arguments[index].computation() != null
        ? compute(index, frame, captures)
        : arguments[index].privateCell(frame, captures);
  }

  private Object compute(int index, Object[] frame, Captures captures) {
    ExprNode node = inlined[index];
    if (node == null) {
      if (callees != null) {
        // Only when hot: it would start Truffle.
        CompilerDirectives.transferToInterpreterAndInvalidate();
      }
      node = inline(index);
    }
    return node.eval(frame, captures);
  }

  /** Threads race on this, and either's nodes will do. */
  private ExprNode inline(int index) {
    ExprNode node = requireNonNull(arguments[index].computation()).inlineIn(unit);
    node = node != null ? node : new ForcedOperandNode(position, arguments[index]);
    node = callees == null ? node : insert(node.warmCopy());
    VarHandle.releaseFence();
    inlined[index] = node;
    return node;
  }

  private void learn(Callee[] before, Object callee) {
    Callee learnt = null;
    if (callee instanceof Closure closure && closure.arity() == arguments.length) {
      learnt = new Callee(closure.template(), CachedCallNode.to(closure.template().body()), null);
    } else if (callee instanceof Builtin builtin && builtin.arity() == arguments.length) {
      learnt = new Callee(null, null, builtin);
    }
    if (learnt == null || before.length >= MAX_CALLEES) {
      // A site that sees many callees gains nothing from testing for its first few.
      callees = learnt == null ? before : NO_CALLEES;
      learning = false;
    } else {
      Callee[] after = Arrays.copyOf(before, before.length + 1);
      after[before.length] = insert(learnt);
      VarHandle.releaseFence();
      callees = after;
    }
  }

  /** An entry of the cache: a function of the source, or a builtin. */
  private static final class Callee extends Node {
    final @Nullable FunctionTemplate template;
    final @Nullable Builtin builtin;
    @Child @Nullable CachedCallNode direct;
    @Child Calls.@Nullable Site site;

    Callee(
        @Nullable FunctionTemplate template,
        @Nullable CachedCallNode direct,
        @Nullable Builtin builtin) {
      this.template = template;
      this.direct = direct;
      this.builtin = builtin;
      this.site =
          builtin != null && (builtin.isHigherOrder() || builtin.traits().small())
              ? new CachedCallSite()
              : null;
    }
  }

  /** An argument that binds variables of its own, and so runs as a thunk after all. */
  private static final class ForcedOperandNode extends ForcingNode {
    private final ThunkFactory operand;

    ForcedOperandNode(Position position, ThunkFactory operand) {
      super(position);
      this.operand = operand;
    }

    @Override
    public Object eval(Object[] frame, Captures captures) {
      return force(operand.cell(frame, captures));
    }
  }
}
