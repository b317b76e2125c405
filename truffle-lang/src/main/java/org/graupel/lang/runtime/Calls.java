package org.graupel.lang.runtime;

import com.oracle.truffle.api.CompilerDirectives.TruffleBoundary;
import com.oracle.truffle.api.nodes.Node;
import org.graupel.lang.source.NixError;
import org.graupel.lang.source.Position;
import org.graupel.lang.value.NixAttrs;
import org.graupel.lang.value.NixList;
import org.graupel.lang.value.WellKnownSymbols;
import org.jspecify.annotations.Nullable;

/** Applies any function value to any cells. */
public final class Calls {

  /**
   * Where a builtin calls the function that it was given. In hot code each call of such a builtin
   * has a site of its own, with an inline cache.
   */
  public static class Site extends Node {
    public static final Site UNCACHED = new Site();

    protected Site() {}

    public Object call(Object function, Object argument) {
      return Calls.call(function, argument);
    }

    public Object call(Object function, Object first, Object second) {
      return Calls.call(function, first, second);
    }
  }

  private Calls() {}

  @TruffleBoundary(transferToInterpreterOnException = false)
  public static Object call(Object function, Object argument) {
    if (function instanceof Closure closure && closure.arity() == 1) {
      Object[] frame = closure.template().newFrame();
      frame[0] = argument;
      return closure.template().enter(frame, closure, null);
    }
    if (function instanceof Builtin builtin && builtin.arity() == 1) {
      return builtin.enter(argument, argument, argument, null);
    }
    if (function instanceof PartialApplication partial
        && partial.function instanceof Closure closure
        && closure.arity() == partial.arguments.length + 1) {
      Object[] frame = closure.template().newFrame();
      for (int i = 0; i < partial.arguments.length; i++) {
        frame[i] = partial.arguments[i];
      }
      frame[partial.arguments.length] = argument;
      return closure.template().enter(frame, closure, null);
    }
    return apply(function, new Object[] {argument}, null);
  }

  @TruffleBoundary(transferToInterpreterOnException = false)
  public static Object call(Object function, Object first, Object second) {
    if (function instanceof Closure closure && closure.arity() == 2) {
      Object[] frame = closure.template().newFrame();
      frame[0] = first;
      frame[1] = second;
      return closure.template().enter(frame, closure, null);
    }
    if (function instanceof Builtin builtin && builtin.arity() == 2) {
      return builtin.enter(first, second, second, null);
    }
    return apply(function, new Object[] {first, second}, null);
  }

  /** The cell of a call that is made when it is forced. The function may be a cell too. */
  public static Thunk later(Object function, Object argument) {
    return new Thunk(ThunkCode.Apply.INSTANCE, function, argument);
  }

  /** Applies the function, then its result, until the arguments are used up. */
  @TruffleBoundary(transferToInterpreterOnException = false)
  public static Object apply(Object function, Object[] arguments, @Nullable Position site) {
    Object current = function;
    for (int next = 0; next < arguments.length; ) {
      Object[] earlier = NixList.EMPTY.cells();
      if (current instanceof PartialApplication partial) {
        earlier = partial.arguments;
        current = partial.function;
      }
      int arity =
          current instanceof Closure c ? c.arity() : current instanceof Builtin b ? b.arity() : 0;
      int wanted = arity - earlier.length;
      int left = arguments.length - next;
      if (arity == 0) {
        current = callFunctor(current, arguments[next++], site);
      } else if (left < wanted) {
        Object[] given =
            left == arguments.length && earlier.length == 0
                ? arguments
                : gather(new Object[earlier.length + left], earlier, arguments, next, left);
        return new PartialApplication((NixFunction) current, given);
      } else if (current instanceof Closure closure) {
        Object[] frame = closure.template().newFrame();
        current =
            closure
                .template()
                .enter(gather(frame, earlier, arguments, next, wanted), closure, site);
        next += wanted;
      } else {
        Object[] all = gather(new Object[arity], earlier, arguments, next, wanted);
        current = ((Builtin) current).enter(all[0], all[arity / 2], all[arity - 1], site);
        next += wanted;
      }
    }
    return current;
  }

  /** Copies in a loop, which for so few elements beats {@code System.arraycopy}. */
  private static Object[] gather(
      Object[] into, Object[] earlier, Object[] later, int from, int count) {
    for (int i = 0; i < earlier.length; i++) {
      into[i] = earlier[i];
    }
    for (int i = 0; i < count; i++) {
      into[earlier.length + i] = later[from + i];
    }
    return into;
  }

  private static Object callFunctor(Object value, Object argument, @Nullable Position site) {
    Object functor = value instanceof NixAttrs set ? set.get(WellKnownSymbols.FUNCTOR) : null;
    if (functor == null) {
      throw NixError.evaluation(
              "attempt to call something which is not a function but " + Errors.describe(value))
          .at(site);
    }
    EvalThread thread = EvalThread.current();
    try {
      thread.enter();
      Object result =
          apply(Values.force(functor), new Object[] {Thunk.cell(value), argument}, site);
      thread.leave();
      return result;
    } catch (NixError e) {
      throw e.trace(
          ((NixAttrs) value).position(WellKnownSymbols.FUNCTOR),
          "while calling the '__functor' defined");
    }
  }
}
