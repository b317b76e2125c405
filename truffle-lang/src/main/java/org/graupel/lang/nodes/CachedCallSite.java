package org.graupel.lang.nodes;

import static java.util.Objects.requireNonNull;

import com.oracle.truffle.api.CompilerDirectives;
import com.oracle.truffle.api.CompilerDirectives.CompilationFinal;
import java.lang.invoke.VarHandle;
import org.graupel.lang.runtime.Calls;
import org.graupel.lang.runtime.Closure;
import org.graupel.lang.runtime.EvalThread;
import org.graupel.lang.runtime.FunctionTemplate;
import org.graupel.lang.source.NixError;
import org.jspecify.annotations.Nullable;

/** Calls the first function that a builtin was given here directly, so that Graal can inline it. */
final class CachedCallSite extends Calls.Site {
  @Child private @Nullable CachedCallNode direct;
  @CompilationFinal private @Nullable FunctionTemplate known;
  @CompilationFinal private boolean learning = true;

  @Override
  public Object call(Object function, Object argument) {
    return isKnown(function, 1)
        ? enter(new Object[] {function, argument})
        : Calls.call(function, argument);
  }

  @Override
  public Object call(Object function, Object first, Object second) {
    return isKnown(function, 2)
        ? enter(new Object[] {function, first, second})
        : Calls.call(function, first, second);
  }

  private boolean isKnown(Object function, int arity) {
    if (learning) {
      CompilerDirectives.transferToInterpreterAndInvalidate();
      learning = false;
      CachedCallNode first =
          function instanceof Closure closure && closure.arity() == arity
              ? CachedCallNode.to(closure.template().body())
              : null;
      if (first != null) {
        direct = insert(first);
        VarHandle.releaseFence();
        known = ((Closure) function).template();
      }
    }
    return known != null && function instanceof Closure closure && closure.template() == known;
  }

  private Object enter(Object[] arguments) {
    FunctionTemplate template = requireNonNull(known);
    EvalThread thread = EvalThread.current();
    try {
      thread.enter(template);
      Object result = requireNonNull(direct).call.call(arguments);
      thread.leave();
      return result;
    } catch (NixError e) {
      throw template.traceCall(e, null);
    }
  }
}
