package org.graupel.cli.context;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.graupel.api.Flake;
import org.graupel.api.NixPackage;
import org.graupel.api.Value;
import org.graupel.cli.args.Arguments;
import org.graupel.cli.args.Flag;
import org.graupel.cli.args.Usage;
import org.graupel.cli.args.UsageException;
import org.graupel.cli.command.CommonFlags;
import org.graupel.cli.command.Invocation;
import org.graupel.cli.output.ConsoleReporter;
import org.graupel.cli.process.ByteStrings;
import org.graupel.cli.process.CommandException;
import org.graupel.store.DerivedPath;
import org.graupel.store.StorePath;
import org.jspecify.annotations.Nullable;

/**
 * What the operands of {@code build} and its like stand for: flake outputs, attributes or paths.
 */
public final class Installables implements AutoCloseable {
  public static final Flag FILE =
      Flag.of("--file -f FILE", "Select from a file, folder, <lookup path> or - (input)");
  public static final Flag EXPR = Flag.of("--expr EXPR", "Select from an expression");

  private final Invocation invocation;
  private final CommandContext context;
  private final FlakeOutput.Kind kind;

  /** Null if the operands select from a file or expression. */
  private final @Nullable FlakeCommandContext flakes;

  private @Nullable Value root;
  private Map<String, Object> given = Map.of();

  public Installables(Invocation invocation, boolean readOnly, List<String> operands) {
    this(invocation, readOnly, operands, FlakeOutput.Kind.PACKAGE);
  }

  public Installables(
      Invocation invocation, boolean readOnly, List<String> operands, FlakeOutput.Kind kind) {
    Arguments arguments = invocation.arguments();
    arguments.exclude(FILE, EXPR);
    CommandContext.Mode mode = mode(invocation, readOnly);
    this.kind = kind;
    if (arguments.has(FILE) || arguments.has(EXPR)) {
      this.flakes = null;
      this.invocation = invocation;
      this.context = CommandContext.open(invocation, mode);
    } else {
      this.flakes =
          new FlakeCommandContext(
              invocation, mode, first -> references(invocation, first, operands));
      this.invocation = flakes.invocation();
      this.context = flakes.context();
    }
  }

  /** A command's own flags, and those of all that take installables. */
  public static List<Usage.Group> groups(Usage.Group... own) {
    List<Usage.Group> groups = flakeGroups(own);
    groups.add(own.length, Usage.Group.of("Input", FILE, EXPR));
    return groups;
  }

  /** The same for a command that takes only flakes. */
  public static List<Usage.Group> flakeGroups(Usage.Group... own) {
    List<Usage.Group> groups = new ArrayList<>(List.of(own));
    groups.add(FlakeFlags.GROUP);
    groups.add(Usage.Group.of("Building", ConsoleReporter.PRINT_BUILD_LOGS));
    groups.add(EvalFlags.GROUP);
    groups.add(CommonFlags.GROUP);
    return groups;
  }

  static CommandContext.Mode mode(Invocation invocation, boolean readOnly) {
    return new CommandContext.Mode(
        isPure(invocation),
        readOnly,
        ConsoleReporter.Style.of(invocation.arguments(), ConsoleReporter.Style.HIDDEN));
  }

  private static List<String> references(
      Invocation invocation, CommandContext context, List<String> operands) {
    return operands.stream()
        .map(Installables::withoutOutputs)
        .filter(name -> storePath(context, name).isEmpty())
        .filter(name -> !isBehindStoreLink(invocation, context, name))
        .map(FlakeOutput::reference)
        .toList();
  }

  /** Such a file, as in a profile's {@code bin}, can be reached only with the store mounted. */
  private static boolean isBehindStoreLink(
      Invocation invocation, CommandContext context, String name) {
    return name.matches("[./][^#?]*")
        && !Files.exists(invocation.process().path(name))
        && Stream.iterate(invocation.process().path(name), Objects::nonNull, Path::getParent)
            .anyMatch(part -> context.storePath(ByteStrings.of(part)).isPresent());
  }

  private static String withoutOutputs(String operand) {
    int mark = operand.lastIndexOf('^');
    return mark < 0 ? operand : operand.substring(0, mark);
  }

  /** Only what has a slash can be a path: {@code result} is a name in the registry. */
  private static Optional<StorePath> storePath(CommandContext context, String name) {
    return name.contains("/") && !name.contains("#") ? context.storePath(name) : Optional.empty();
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

  public CommandContext context() {
    return context;
  }

  /** Null for flakes, which name what is not pinned, and may have their lock files written. */
  public @Nullable CachedEvaluation cache() {
    return flakes == null ? new CachedEvaluation(invocation, context) : null;
  }

  /** What to build for all operands. */
  public List<DerivedPath> derivedPaths(List<String> operands) {
    Supplier<List<DerivedPath>> work =
        () -> operands.stream().flatMap(operand -> derivedPaths(operand).stream()).toList();
    CachedEvaluation cache = cache();
    return cache == null ? work.get() : cache.paths("build", work);
  }

  /** The invocation, with any settings that flakes have added. */
  public Invocation invocation() {
    return invocation;
  }

  /** The flake that an operand is from, if it is from one. */
  public Optional<Flake> flake(String operand) {
    String name = withoutOutputs(operand);
    return flakes == null || storePath(context, name).isPresent()
        ? Optional.empty()
        : Optional.of(flakes.locked(FlakeOutput.reference(name)));
  }

  /** The value that an operand selects; with a file or expression, "." is all of that. */
  public Value value(String operand) {
    return output(operand).value();
  }

  /** The same with its place. A function from a file is not yet called. */
  public FlakeOutput output(String operand) {
    String name = withoutOutputs(operand);
    if (flakes == null) {
      Value from = root();
      return new FlakeOutput(name, from.select(name.equals(".") ? "" : name, given));
    } else if (!EvalFlags.functionArguments(invocation, context).isEmpty()) {
      throw new UsageException("'--arg' and '--argstr' are incompatible with flakes");
    }
    return FlakeOutput.find(
        flakes.locked(FlakeOutput.reference(name)), name, kind, flakes.system());
  }

  /** A function from a file or expression, called with the flags' arguments. */
  public Value called(Value value) {
    return flakes == null ? value.withArguments(given) : value;
  }

  /** What to build for an operand, which may end with {@code ^out,dev} or {@code ^*}. */
  public List<DerivedPath> derivedPaths(String operand) {
    String name = withoutOutputs(operand);
    Set<String> outputs =
        name.equals(operand) ? null : outputs(operand.substring(name.length() + 1));
    StorePath path = flakes == null ? null : storePath(context, name).orElse(null);
    if (path != null) {
      return List.of(
          outputs == null ? new DerivedPath.Opaque(path) : new DerivedPath.Built(path, outputs));
    }
    FlakeOutput output = output(operand);
    Value value = output.value();
    if (value.kind() == Value.Kind.STRING || value.kind() == Value.Kind.PATH) {
      return List.of(mentioned(value));
    } else if (flakes != null) {
      return List.of(request(output, outputs));
    }
    Map<StorePath, DerivedPath> requests = new TreeMap<>();
    List<NixPackage> packages = value.packages(given);
    NixPackage.derivationPaths(packages);
    for (NixPackage found : packages) {
      Set<String> names = new TreeSet<>(outputs == null ? found.outputsToInstall() : outputs);
      if (requests.get(found.derivationPath()) instanceof DerivedPath.Built earlier) {
        names.addAll(earlier.outputs());
      }
      requests.put(found.derivationPath(), found.request(names));
    }
    return List.copyOf(requests.values());
  }

  /** A flake's package that chooses no outputs stands for {@code out} alone, if it has that. */
  private static DerivedPath request(FlakeOutput output, @Nullable Set<String> outputs) {
    Value value = output.value();
    NixPackage found =
        value
            .asPackage()
            .orElseThrow(
                () ->
                    new CommandException(
                        "expected flake output attribute '%s' to be a derivation or path but found %s"
                            .formatted(output.path(), value)));
    if (outputs != null) {
      return found.request(outputs);
    }
    Set<String> usual = found.outputsToInstall();
    boolean chooses = value.find("meta").flatMap(meta -> meta.find("outputsToInstall")).isPresent();
    return found.request(!chooses && usual.contains("out") ? Set.of("out") : usual);
  }

  /** The one store path that a string names, or that a path is copied to. */
  private DerivedPath mentioned(Value value) {
    Value string = context.expression("value: \"${value}\"").call(value);
    List<DerivedPath> mentioned = string.context();
    if (mentioned.size() != 1
        || context.store().directory().tryParse(string.asString()).isEmpty()) {
      throw new CommandException(
          "cannot build the string '" + string.asString() + "': it is not exactly one store path");
    }
    return mentioned.getFirst();
  }

  private static Set<String> outputs(String list) {
    Set<String> names = Set.copyOf(ByteStrings.split(list, ","));
    if (names.isEmpty()) {
      throw new UsageException("'^' must be followed by the names of outputs, or by '*'");
    }
    return list.equals("*") ? Set.of() : names;
  }

  private Value root() {
    if (root == null) {
      Arguments arguments = invocation.arguments();
      for (String reference : arguments.values(FlakeFlags.INPUTS_FROM)) {
        context.evaluation().flake(reference).registerInputs();
      }
      given = EvalFlags.functionArguments(invocation, context);
      root =
          arguments.has(FILE)
              ? context.file(arguments.values(FILE).getLast())
              : context.expression(arguments.values(EXPR).getLast());
    }
    return root;
  }

  @Override
  public void close() {
    context.close();
  }
}
