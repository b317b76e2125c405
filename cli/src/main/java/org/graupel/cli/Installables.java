package org.graupel.cli;

import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import org.graupel.api.NixPackage;
import org.graupel.api.Value;
import org.graupel.cli.flags.Arguments;
import org.graupel.cli.flags.Flag;
import org.graupel.cli.flags.Usage;
import org.graupel.cli.flags.UsageException;
import org.graupel.cli.host.CommandException;
import org.graupel.cli.host.RawText;
import org.graupel.store.DerivedPath;
import org.graupel.store.StorePath;
import org.jspecify.annotations.Nullable;

/** What the operands of {@code eval}, {@code build} and {@code run} stand for. */
final class Installables implements AutoCloseable {
  private static final Flag FILE =
      Flag.of("--file -f FILE", "Select from a file, folder, <lookup path> or - (input)");
  private static final Flag EXPR = Flag.of("--expr EXPR", "Select from an expression");

  static final Usage.Group GROUP =
      Usage.Group.of(
          "Input",
          FILE,
          EXPR,
          BuildLog.PRINT_BUILD_LOGS,
          Flag.unsupported(
              """
              --commit-lock-file --inputs-from --no-registries --no-update-lock-file
              --no-write-lock-file --output-lock-file --override-input --recreate-lock-file
              --reference-lock-file --update-input
              """));

  private final Invocation invocation;
  private final Workbench workbench;
  private @Nullable Value root;
  private Map<String, Object> given = Map.of();

  Installables(Invocation invocation, boolean readOnly) {
    Arguments arguments = invocation.arguments();
    arguments.exclude(FILE, EXPR);
    BuildLog.Style logs = BuildLog.Style.of(arguments, BuildLog.Style.HIDDEN);
    this.invocation = invocation;
    this.workbench =
        Workbench.open(invocation, new Workbench.Mode(isPure(invocation), readOnly, logs));
  }

  /** Evaluation is pure unless a flag says otherwise, or there is a file to read. */
  private static boolean isPure(Invocation invocation) {
    Arguments arguments = invocation.arguments();
    boolean chosen =
        arguments.settings().stream().anyMatch(flag -> flag.name().equals("pure-eval"));
    boolean pure =
        !arguments.has(EvalFlags.IMPURE)
            && (!chosen || invocation.settings().flag("pure-eval", true));
    if (chosen && pure && arguments.has(FILE)) {
      throw new UsageException("'--file' is not compatible with '--pure-eval'");
    }
    return pure && !arguments.has(FILE);
  }

  Workbench workbench() {
    return workbench;
  }

  /** The value at an attribute path; "." is the file or expression itself. */
  Value value(String operand) {
    Value from = root(operand);
    return from.select(operand.equals(".") ? "" : operand, given);
  }

  /** The same, called with the flags' arguments if it is a function. */
  Value calledValue(String operand) {
    Value value = value(operand);
    return value.withArguments(given);
  }

  /** What to build for an operand, which may end with {@code ^out,dev} or {@code ^*}. */
  List<DerivedPath> derivedPaths(String operand) {
    int mark = operand.lastIndexOf('^');
    String name = mark < 0 ? operand : operand.substring(0, mark);
    Set<String> outputs = mark < 0 ? null : outputs(operand.substring(mark + 1));
    if (!hasSource()) {
      StorePath path = workbench.storePath(name).orElseThrow(() -> noFlakes(operand));
      return List.of(
          outputs == null ? new DerivedPath.Opaque(path) : new DerivedPath.Built(path, outputs));
    }
    Value value = value(name);
    if (value.kind() == Value.Kind.STRING || value.kind() == Value.Kind.PATH) {
      return List.of(mentioned(value));
    }
    Map<StorePath, DerivedPath> requests = new TreeMap<>();
    for (NixPackage found : value.packages(given)) {
      Set<String> names = new TreeSet<>(outputs == null ? found.outputsToInstall() : outputs);
      if (requests.get(found.derivationPath()) instanceof DerivedPath.Built earlier) {
        names.addAll(earlier.outputs());
      }
      requests.put(found.derivationPath(), found.request(names));
    }
    return List.copyOf(requests.values());
  }

  /** The one store path that a string names, or that a path is copied to. */
  private DerivedPath mentioned(Value value) {
    Value string = workbench.expression("value: \"${value}\"").call(value);
    List<DerivedPath> context = string.context();
    if (context.size() != 1
        || workbench.store().directory().tryParse(string.asString()).isEmpty()) {
      throw new CommandException(
          "cannot build the string '" + string.asString() + "': it is not exactly one store path");
    }
    return context.getFirst();
  }

  private static Set<String> outputs(String list) {
    Set<String> names = Set.copyOf(RawText.split(list, ","));
    if (names.isEmpty()) {
      throw new UsageException("'^' must be followed by the names of outputs, or by '*'");
    }
    return list.equals("*") ? Set.of() : names;
  }

  private boolean hasSource() {
    return invocation.arguments().has(FILE) || invocation.arguments().has(EXPR);
  }

  private Value root(String operand) {
    if (root == null) {
      Arguments arguments = invocation.arguments();
      if (!hasSource()) {
        throw noFlakes(operand);
      }
      given = EvalFlags.functionArguments(invocation, workbench);
      root =
          arguments.has(FILE)
              ? workbench.file(arguments.values(FILE).getLast())
              : workbench.expression(arguments.values(EXPR).getLast());
    }
    return root;
  }

  private static UsageException noFlakes(String operand) {
    return new UsageException(
        "'"
            + operand
            + "' would be a flake, and Graupel does not support flakes; give '--file' or '--expr'");
  }

  @Override
  public void close() {
    workbench.close();
  }
}
