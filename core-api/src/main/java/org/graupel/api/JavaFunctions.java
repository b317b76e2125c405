package org.graupel.api;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.graupel.lang.eval.EvalState;
import org.graupel.lang.runtime.Builtin;
import org.graupel.lang.runtime.EvalThread;
import org.graupel.lang.runtime.Values;
import org.graupel.lang.source.NixError;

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
      return Values.force(
          evaluation.toCell(
              function.apply(cells.stream().map(cell -> new Value(evaluation, cell)).toList())));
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
}
