package org.graupel.api;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.graupel.lang.eval.EvalState;
import org.graupel.lang.runtime.Builtin;
import org.graupel.lang.runtime.EvalContext;
import org.graupel.lang.runtime.EvalThread;
import org.graupel.lang.runtime.Values;
import org.graupel.lang.source.NixError;
import org.jspecify.annotations.Nullable;

/** Wraps {@link JavaFunction}s as builtins. */
final class JavaFunctions {
  private static final Builtin.Traits TRAITS = new Builtin.Traits(-1, false, true);

  private JavaFunctions() {}

  static Builtin builtin(String name, int arity, JavaFunction function) {
    return curried(name, arity, function, List.of());
  }

  private static Builtin curried(
      String name, int arity, JavaFunction function, List<Object> earlier) {
    return new Builtin(
        name,
        TRAITS,
        cell -> {
          List<Object> cells = new ArrayList<>(earlier);
          cells.add(cell);
          return cells.size() < arity
              ? curried(name, arity, function, cells)
              : call(function, cells);
        },
        null,
        null);
  }

  private static Object call(JavaFunction function, List<Object> cells) {
    Evaluation evaluation = (Evaluation) EvalState.current().owner();
    try {
      return Values.force(evaluation.toCell(apply(function, evaluation, cells)));
    } catch (NixException e) {
      throw e.error().copy();
    } catch (NixError e) {
      throw e;
    } catch (Exception e) {
      EvalThread.current().checkCancelled();
      throw new NixError(
          NixError.Kind.EVALUATION, Objects.requireNonNullElse(e.getMessage(), e.toString()), e);
    }
  }

  private static @Nullable Object apply(
      JavaFunction function, Evaluation evaluation, List<Object> cells) throws Exception {
    Call call = new Call();
    try {
      return function.apply(cells.stream().map(cell -> new Value(evaluation, cell, call)).toList());
    } finally {
      call.context = null;
    }
  }

  /** One call of a function. Its arguments, and the values reached from them, refer to it. */
  static final class Call {
    /** Null once the function has returned. */
    private volatile @Nullable EvalContext context = EvalThread.current().context();

    /** Another thread would wait for the function to return, which is probably waiting for it. */
    void checkThread() {
      EvalContext running = context;
      if (running != null
          && !(Thread.currentThread() instanceof EvalThread thread && thread.worksFor(running))) {
        throw new IllegalStateException(
            "a JavaFunction's argument cannot be evaluated on another thread while the function runs;"
                + " convert it to a Java value first");
      }
    }
  }
}
