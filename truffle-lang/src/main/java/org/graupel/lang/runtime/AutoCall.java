package org.graupel.lang.runtime;

import java.util.ArrayList;
import java.util.List;
import org.graupel.lang.source.NixError;
import org.graupel.lang.syntax.Signature;
import org.graupel.lang.value.AttrsBuilder;
import org.graupel.lang.value.NixAttrs;
import org.graupel.lang.value.NixList;
import org.graupel.lang.value.NixString;
import org.graupel.lang.value.WellKnownSymbols;

/** Calls functions with the arguments of {@code --arg}, and follows the paths of {@code -A}. */
public final class AutoCall {
  private AutoCall() {}

  /** The cell's value or, if that is a function with a pattern, its result for these arguments. */
  public static Object apply(Object cell, NixAttrs arguments) {
    Object value = Values.force(cell);
    Object functor = value instanceof NixAttrs set ? set.get(WellKnownSymbols.FUNCTOR) : null;
    if (functor != null) {
      EvalThread thread = EvalThread.current();
      thread.enter();
      Object result = apply(Calls.call(Values.force(functor), cell), arguments);
      thread.leave();
      return result;
    }
    Signature signature = value instanceof NixFunction function ? function.signature() : null;
    Signature.Pattern pattern = signature == null ? null : signature.pattern();
    if (pattern == null) {
      return value;
    }
    return Calls.call(value, pattern.ellipsis() ? arguments : chosen(pattern, arguments));
  }

  private static NixAttrs chosen(Signature.Pattern pattern, NixAttrs arguments) {
    AttrsBuilder chosen = new AttrsBuilder();
    for (Signature.Formal formal : pattern.formals()) {
      Object argument = arguments.get(formal.name());
      if (argument != null) {
        chosen.add(formal.name(), argument);
      } else if (!formal.hasDefault()) {
        throw NixError.evaluation(
                "cannot evaluate a function that has an argument without a value ('"
                    + formal.name()
                    + "')")
            .at(formal.position())
            .hint("Give it a default, or pass it with '--arg' or '--argstr'.");
      }
    }
    return chosen.build();
  }

  /** The cell at a path such as {@code a."b.c".0}. Functions on the way are called. */
  public static Object select(Object start, String path, NixAttrs arguments) {
    Object cell = start;
    for (String step : steps(path)) {
      Object value = apply(cell, arguments);
      boolean isIndex = step.matches("\\+?[0-9]{1,9}");
      if (!(isIndex ? value instanceof NixList : value instanceof NixAttrs)) {
        throw NixError.evaluation(
            "the expression selected by the selection path '"
                + path
                + "' should be "
                + (isIndex ? NixType.LIST : NixType.SET)
                + " but is "
                + NixType.phrase(value));
      }
      cell =
          isIndex
              ? element((NixList) value, Integer.parseInt(step), path)
              : attribute((NixAttrs) value, step, path);
    }
    return cell;
  }

  private static Object element(NixList list, int index, String path) {
    if (index >= list.size()) {
      throw NixError.evaluation(
          "list index " + index + " in selection path '" + path + "' is out of range");
    }
    return list.cells()[index];
  }

  private static Object attribute(NixAttrs set, String name, String path) {
    if (name.isEmpty()) {
      throw NixError.evaluation("empty attribute name in selection path '" + path + "'");
    }
    Object cell = set.get(Values.name(NixString.of(name)));
    if (cell == null) {
      throw NixError.evaluation(
              "attribute '" + name + "' in selection path '" + path + "' not found")
          .hint(Errors.hintForMissing(name, List.of(set)));
    }
    return cell;
  }

  private static List<String> steps(String path) {
    List<String> steps = new ArrayList<>();
    StringBuilder step = new StringBuilder();
    boolean quoted = false;
    for (int i = 0; i < path.length(); i++) {
      char c = path.charAt(i);
      if (c == '"') {
        quoted = !quoted;
      } else if (c == '.' && !quoted) {
        steps.add(step.toString());
        step.setLength(0);
      } else {
        step.append(c);
      }
    }
    if (quoted) {
      throw NixError.evaluation("missing closing quote in selection path '" + path + "'");
    } else if (!step.isEmpty()) {
      steps.add(step.toString());
    }
    return steps;
  }
}
