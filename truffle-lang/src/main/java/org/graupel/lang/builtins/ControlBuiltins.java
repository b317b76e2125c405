package org.graupel.lang.builtins;

import static org.graupel.lang.builtins.BuiltinRegistry.FIRST;
import static org.graupel.lang.builtins.BuiltinRegistry.PLAIN;
import static org.graupel.lang.builtins.BuiltinRegistry.SMALL_FIRST;
import static org.graupel.lang.builtins.BuiltinRegistry.UNTRACED;

import org.graupel.lang.eval.Diagnostics;
import org.graupel.lang.eval.EvalSettings;
import org.graupel.lang.eval.EvalState;
import org.graupel.lang.io.Diagnostic;
import org.graupel.lang.runtime.Coercion;
import org.graupel.lang.runtime.DebugState;
import org.graupel.lang.runtime.Debugger;
import org.graupel.lang.runtime.EvalThread;
import org.graupel.lang.runtime.ValuePrinter;
import org.graupel.lang.runtime.Values;
import org.graupel.lang.source.NixError;
import org.graupel.lang.value.NixAttrs;
import org.graupel.lang.value.NixString;
import org.graupel.lang.value.Shape;
import org.graupel.lang.value.WellKnownSymbols;

/** Forcing, failing, catching and tracing. */
record ControlBuiltins(Diagnostics diagnostics, EvalSettings settings) {
  private static final Shape OUTCOME = Shape.of(WellKnownSymbols.SUCCESS, WellKnownSymbols.VALUE);

  static ControlBuiltins of(EvalState state) {
    return new ControlBuiltins(state.diagnostics(), state.settings());
  }

  static void register(BuiltinRegistry registry, EvalSettings settings) {
    BuiltinRegistry.Group<ControlBuiltins> group =
        registry.group(ControlBuiltins.class, ControlBuiltins::of);
    registry.unary(
        "break",
        PLAIN,
        cell -> {
          suspend(Debugger.Reason.BREAK);
          return Values.force(cell);
        });
    registry.unary("abort", UNTRACED, ControlBuiltins::abort);
    registry.unary("throw", UNTRACED, ControlBuiltins::raise);
    registry.binary("__addErrorContext", UNTRACED, ControlBuiltins::addErrorContext);
    registry.unary("__tryEval", PLAIN, ControlBuiltins::tryEval);
    registry.binary("__seq", SMALL_FIRST, ControlBuiltins::seq);
    registry.binary("__deepSeq", FIRST, ControlBuiltins::deepSeq);
    group.binary("__trace", PLAIN, ControlBuiltins::trace);
    group.binary(
        "__traceVerbose",
        PLAIN,
        settings.traceVerbose() ? ControlBuiltins::trace : (_, _, b) -> Values.force(b));
    group.binary("__warn", FIRST, ControlBuiltins::warn);
  }

  private static Object abort(Object message) {
    throw new NixError(
        NixError.Kind.ABORTED,
        "evaluation aborted with the following error message: '"
            + Coercion.INTERPOLATE.apply(message)
            + "'");
  }

  private static Object raise(Object message) {
    throw new NixError(NixError.Kind.THROWN, Coercion.INTERPOLATE.apply(message).toString());
  }

  private static Object addErrorContext(Object message, Object cell) {
    EvalThread thread = EvalThread.current();
    long mark = thread.mark();
    try {
      return Values.force(cell);
    } catch (NixError e) {
      if (e.kind() == NixError.Kind.CANCELLED) {
        throw e;
      }
      thread.unwindTo(mark);
      throw e.context(Coercion.KEEP_PATHS.apply(message).toString());
    }
  }

  private static Object tryEval(Object cell) {
    EvalThread thread = EvalThread.current();
    long mark = thread.mark();
    DebugState debug = thread.debugState();
    if (debug != null) {
      debug.tries++;
    }
    try {
      Values.force(cell);
      return new NixAttrs(OUTCOME, true, cell);
    } catch (NixError e) {
      if (!e.isCatchable()) {
        throw e;
      }
      thread.unwindTo(mark);
      return new NixAttrs(OUTCOME, false, false);
    } finally {
      if (debug != null) {
        debug.tries--;
      }
    }
  }

  private static void suspend(Debugger.Reason reason) {
    DebugState debug = EvalThread.current().debugState();
    if (debug != null) {
      debug.suspend(reason, null);
    }
  }

  private static Object seq(Object first, Object second) {
    Values.force(first);
    return Values.force(second);
  }

  private static Object deepSeq(Object first, Object second) {
    Values.forceDeep(first);
    return Values.force(second);
  }

  private Object trace(Object message, Object result) {
    byte[] text =
        Values.force(message) instanceof NixString string
            ? string.bytes()
            : ValuePrinter.print(message, ValuePrinter.Style.LAZY);
    diagnostics.report(Diagnostic.Kind.TRACE, text);
    suspend(Debugger.Reason.TRACE);
    return Values.force(result);
  }

  private Object warn(Object message, Object result) {
    diagnostics.report(Diagnostic.Kind.EVALUATION_WARNING, Values.string(message).bytes());
    if (settings.abortOnWarn()) {
      throw new NixError(
          NixError.Kind.ABORTED,
          "aborting to reveal stack trace of warning, as abort-on-warn is set");
    }
    suspend(Debugger.Reason.WARNING);
    return Values.force(result);
  }
}
