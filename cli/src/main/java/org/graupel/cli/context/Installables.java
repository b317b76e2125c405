package org.graupel.cli.context;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.graupel.api.Flake;
import org.graupel.api.Installable;
import org.graupel.api.PackageWalk;
import org.graupel.api.Value;
import org.graupel.cli.args.Arguments;
import org.graupel.cli.args.Flag;
import org.graupel.cli.args.Usage;
import org.graupel.cli.args.UsageException;
import org.graupel.cli.command.CommonFlags;
import org.graupel.cli.command.Invocation;
import org.graupel.cli.output.ConsoleReporter;
import org.graupel.cli.process.ByteStrings;
import org.graupel.store.DerivedPath;
import org.jspecify.annotations.Nullable;

/**
 * Resolves the operands of {@code build} and similar commands, according to {@code --file}, {@code
 * --expr} and the flake flags.
 */
public final class Installables implements AutoCloseable {
  public static final Flag FILE =
      Flag.of("--file -f FILE", "Select from a file, folder, <lookup path> or - (input)");
  public static final Flag EXPR = Flag.of("--expr EXPR", "Select from an expression");

  private final Invocation invocation;
  private final CommandContext context;
  private final Installable.Kind kind;

  /** Null if the operands select from a file or expression. */
  private final @Nullable FlakeCommandContext flakes;

  private @Nullable Value root;
  private volatile Map<String, Object> given = Map.of();
  private boolean walking;

  public Installables(Invocation invocation, boolean readOnly, List<String> operands) {
    this(invocation, readOnly, operands, Installable.Kind.PACKAGE);
  }

  public Installables(
      Invocation invocation, boolean readOnly, List<String> operands, Installable.Kind kind) {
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

  /** Like {@link #groups}, for a command that takes only flakes. */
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

  /** The flakes that the operands name. */
  private static List<String> references(
      Invocation invocation, CommandContext context, List<String> operands) {
    return operands.stream()
        .filter(operand -> inStore(invocation, context, operand).isEmpty())
        .filter(
            operand ->
                operand.contains("#")
                    || !isBehindStoreLink(invocation, context, Installable.flakeReference(operand)))
        .map(Installable::flakeReference)
        .toList();
  }

  /**
   * Whether a name leads through a link into a relocated store, as in a profile's {@code bin}. Such
   * a file exists only while the store is mounted.
   */
  private static boolean isBehindStoreLink(
      Invocation invocation, CommandContext context, String name) {
    return name.matches("[./][^#?]*")
        && !Files.exists(invocation.process().path(name))
        && Stream.iterate(invocation.process().path(name), Objects::nonNull, Path::getParent)
            .anyMatch(part -> context.storePath(ByteStrings.of(part)).isPresent());
  }

  private static Optional<Installable> inStore(
      Invocation invocation, CommandContext context, String operand) {
    return Installable.inStore(context.store(), operand, invocation.process().folder());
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
      throw new UsageException(
          "'--file' is not compatible with '--pure-eval', which forbids reading it");
    }
    return pure && !arguments.has(FILE);
  }

  public CommandContext context() {
    return context;
  }

  /**
   * The result cache, or null for flakes: their references may be unlocked, and using them may
   * write a lock file.
   */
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

  /** Drops the values held here, and then does {@link CommandContext#releaseEvaluation}. */
  public void releaseEvaluation(List<DerivedPath> wanted) {
    root = null;
    given = Map.of();
    if (flakes != null) {
      flakes.forgetFlakes();
    }
    context.releaseEvaluation(wanted);
  }

  /**
   * A walk over the set that the supplier finds among these installables, in each new evaluation.
   */
  public PackageWalk walk(Supplier<Value> set) {
    return PackageWalk.of(
        context.engine(),
        fresh -> {
          boolean again = walking;
          walking = true;
          root = null;
          given = Map.of();
          context.continueIn(fresh);
          if (flakes != null) {
            flakes.forgetFlakes();
            flakes.registerInputs();
          }
          // Now almost nothing is alive, so a full collection is at its cheapest.
          if (again && Boolean.getBoolean("graupel.standalone")) {
            System.gc();
          }
          Value value = set.get();
          context.reporter().clearStatus();
          return value;
        });
  }

  /** The invocation, with any settings that flakes have added. */
  public Invocation invocation() {
    return invocation;
  }

  /** The flake that an operand is from, if it is from one. */
  public Optional<Flake> flake(String operand) {
    return flakes == null || inStore(invocation, context, operand).isPresent()
        ? Optional.empty()
        : Optional.of(flakes.locked(Installable.flakeReference(operand)));
  }

  /** The value that an operand selects; with a file or expression, "." is all of that. */
  public Value value(String operand) {
    return attribute(operand).value().orElseThrow();
  }

  /** The attribute that an operand selects. The operand is never taken for a store path. */
  public Installable attribute(String operand) {
    if (flakes == null) {
      Value from = root();
      return Installable.inValue(from, operand, given);
    } else if (!EvalFlags.functionArguments(invocation, context).isEmpty()) {
      throw new UsageException("'--arg' and '--argstr' are incompatible with flakes");
    }
    return Installable.inFlake(flakes.locked(Installable.flakeReference(operand)), operand, kind);
  }

  /**
   * Calls a function from a file or expression with the {@code --arg} flags. A flake's value is
   * returned unchanged.
   */
  public Value called(Value value) {
    return flakes == null ? value.withArguments(given) : value;
  }

  /** What to build for an operand, which may end with {@code ^out,dev} or {@code ^*}. */
  public List<DerivedPath> derivedPaths(String operand) {
    return resolve(operand).derivedPaths();
  }

  /** The store path or attribute that an operand stands for. */
  public Installable resolve(String operand) {
    if (operand.contains("^") && operand.matches("(?s).*\\^,*")) {
      throw new UsageException("'^' must be followed by the names of outputs, or by '*'");
    }
    Optional<Installable> stored =
        flakes == null ? Optional.empty() : inStore(invocation, context, operand);
    return stored.orElseGet(() -> attribute(operand));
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
