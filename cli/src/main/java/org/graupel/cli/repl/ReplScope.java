package org.graupel.cli.repl;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.graupel.api.Evaluation;
import org.graupel.api.Flake;
import org.graupel.api.Installable;
import org.graupel.api.NixException;
import org.graupel.api.Source;
import org.graupel.api.Suspension;
import org.graupel.api.Value;
import org.graupel.cli.args.Arguments;
import org.graupel.cli.command.Completions;
import org.graupel.cli.command.ErrorReporter;
import org.graupel.cli.command.Invocation;
import org.graupel.cli.context.CommandContext;
import org.graupel.cli.context.EvalFlags;
import org.graupel.cli.context.FlakeFlags;
import org.graupel.cli.context.Installables;
import org.graupel.cli.process.ByteStrings;
import org.graupel.cli.process.CommandException;
import org.graupel.cli.process.Terminal;
import org.jspecify.annotations.Nullable;

/** The variables of a REPL, and the steps that defined them, which {@code :reload} repeats. */
final class ReplScope {
  private static final String NAME = "[A-Za-z_][\\w'-]*+";
  private static final Pattern BINDING =
      Pattern.compile("inherit[\\s(]|" + NAME + "(?:\\." + NAME + ")*+\\s*+=(?!=)");
  private static final Pattern ONE_BINDING =
      Pattern.compile("(" + NAME + ")\\s*+=(.*)", Pattern.DOTALL);
  private static final int NAMES_SHOWN = 20;

  /** One load or binding. It prints messages only if it has a label. */
  private record Step(String label, Supplier<Map<String, Value>> values) {}

  private final Invocation invocation;
  private final CommandContext context;
  private final Map<String, Value> variables = new HashMap<>();
  private final List<Step> steps = new ArrayList<>();
  private Suspension.@Nullable Frame frame;

  ReplScope(Invocation invocation, CommandContext context) {
    this.invocation = invocation;
    this.context = context;
  }

  static boolean isBinding(String text) {
    return BINDING.matcher(text).lookingAt();
  }

  /** Lets expressions see the variables of a suspended frame. */
  void enter(Suspension.Frame suspended) {
    frame = suspended;
  }

  Value expression(String text) {
    if (frame != null) {
      return frame.expression(text, variables);
    }
    return context
        .evaluation()
        .expression(Source.of(text).relativeTo(invocation.process().folder()), variables);
  }

  boolean isUnfinished(String text) {
    try {
      var _ = isBinding(text) ? bindings(text) : expression(text);
      return false;
    } catch (NixException e) {
      // Bindings are parsed with a closing brace on an extra line, so an error on that line also
      // means that the input is incomplete.
      return e instanceof NixException.Syntax
          && (String.valueOf(e.getMessage())
                  .matches("(?s).*(unexpected end of file|is never closed).*")
              || e.position().filter(place -> place.line() > text.lines().count()).isPresent());
    }
  }

  /** Binds variables by {@code a = 1}, or by anything else that an attribute set may contain. */
  void bind(String text) {
    take(new Step("", () -> bindings(text)));
  }

  private Map<String, Value> bindings(String text) {
    Matcher one = ONE_BINDING.matcher(text);
    if (one.matches()) {
      try {
        return Map.of(one.group(1), expression(one.group(2).strip()));
      } catch (NixException.Syntax e) {
        if (!String.valueOf(e.getMessage()).contains("unexpected ';'")) {
          throw e;
        }
      }
    }
    return expression("{ " + text + (text.endsWith(";") ? "\n}" : "\n; }")).asMap();
  }

  void add(String text) {
    take(new Step(text, () -> expression(text).asMap()));
  }

  void load(String file) {
    String name =
        file.startsWith("~/")
            ? ByteStrings.of(invocation.process().home()) + file.substring(1)
            : file;
    take(new Step(file, () -> members(context.file(name), "")));
  }

  void loadFlake(String installable) {
    take(
        new Step(
            installable,
            () -> {
              Evaluation evaluation = context.evaluation();
              for (String other : invocation.arguments().values(FlakeFlags.INPUTS_FROM)) {
                evaluation.flake(other).registerInputs();
              }
              Flake flake =
                  evaluation
                      .flake(installable.split("#", 2)[0])
                      .lock(FlakeFlags.forUse(invocation));
              return installable.matches(".*#.+")
                  ? Installable.inFlake(flake, installable, Installable.Kind.PACKAGE)
                      .value()
                      .orElseThrow()
                      .asMap()
                  : flake.value().asMap();
            }));
  }

  /** Loads what the command line names. */
  void loadOperands() {
    Arguments arguments = invocation.arguments();
    String source =
        arguments
            .value(Installables.FILE)
            .or(() -> arguments.value(Installables.EXPR))
            .orElse(null);
    if (source == null) {
      arguments.operands().forEach(this::loadFlake);
      return;
    }
    for (String path : arguments.operands().isEmpty() ? List.of("") : arguments.operands()) {
      take(
          new Step(
              source,
              () ->
                  members(
                      arguments.has(Installables.FILE)
                          ? context.file(source)
                          : context.expression(source),
                      path)));
    }
  }

  /**
   * Repeats all steps in a new evaluation. A step that fails is kept, since its file may be fixed
   * before the next reload.
   */
  void reload() {
    context.endEvaluation();
    variables.clear();
    for (Step step : steps) {
      try {
        if (!step.label().isEmpty()) {
          say("Loading '" + step.label() + "'...");
        }
        apply(step);
      } catch (NixException.Cancelled e) {
        throw e;
      } catch (NixException | CommandException e) {
        new ErrorReporter(invocation.terminal()).report(e);
      }
    }
  }

  /** The variables or attribute paths that start with a text. */
  List<String> completions(String start) {
    int dot = start.lastIndexOf('.');
    if (dot >= 0) {
      return Completions.attributes(() -> expression(start.substring(0, dot)), start);
    }
    Stream<String> globals =
        context.expression("builtins").asMap().keySet().stream()
            .filter(name -> name.startsWith(start) && isGlobal(name));
    return Stream.concat(
            variables.keySet().stream().filter(name -> name.startsWith(start)), globals)
        .distinct()
        .sorted()
        .toList();
  }

  private boolean isGlobal(String name) {
    try {
      var _ = context.expression(name);
      return true;
    } catch (NixException e) {
      return false;
    }
  }

  private Map<String, Value> members(Value root, String path) {
    Map<String, Object> given = EvalFlags.functionArguments(invocation, context);
    return root.select(path, given).withArguments(given).asMap();
  }

  private void take(Step step) {
    apply(step);
    steps.add(step);
  }

  private void apply(Step step) {
    Map<String, Value> values = step.values().get();
    variables.putAll(values);
    if (!step.label().isEmpty()) {
      int more = values.size() - NAMES_SHOWN;
      say(
          ("Added "
                  + values.size()
                  + " variables.\n"
                  + String.join(", ", values.keySet().stream().limit(NAMES_SHOWN).toList())
                  + (more > 0 ? "\n... and " + more + " more" : ""))
              .strip());
    }
  }

  private void say(String message) {
    invocation.terminal().log(Terminal.Level.NOTICE, message);
  }
}
