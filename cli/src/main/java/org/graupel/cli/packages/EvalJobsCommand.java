package org.graupel.cli.packages;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.graupel.api.Evaluation;
import org.graupel.api.PackageWalk;
import org.graupel.api.Value;
import org.graupel.cli.args.Arguments;
import org.graupel.cli.args.Flag;
import org.graupel.cli.args.Usage;
import org.graupel.cli.args.UsageException;
import org.graupel.cli.command.Command;
import org.graupel.cli.command.Invocation;
import org.graupel.cli.context.EvalFlags;
import org.graupel.cli.context.FlakeCommandContext;
import org.graupel.cli.context.Installables;
import org.graupel.cli.output.WalkProgress;
import org.graupel.cli.process.ByteStrings;
import org.graupel.cli.process.Terminal;
import org.graupel.store.Bytes;
import org.graupel.store.Store;
import org.graupel.store.StoreException;
import org.graupel.store.StorePath;

/** {@code graupel eval-jobs}, with the flags and output of nix-eval-jobs. */
public final class EvalJobsCommand implements Command {
  private static final Flag FLAKE = Flag.of("--flake", "Take the operand as FLAKE#ATTRIBUTE");
  private static final Flag EXPR = Flag.of("--expr -E", "Take the operand as an expression");
  private static final Flag SELECT =
      Flag.of("--select FUNCTION", "Apply a function to the root first");
  private static final Flag FORCE_RECURSE =
      Flag.of("--force-recurse", "Search all nested sets, marked or not");
  private static final Flag WORKERS =
      Flag.of("--workers N", "Use N threads (default: one for each processor)");
  private static final Flag MAX_MEMORY =
      Flag.of("--max-memory-size MIB", "Start afresh after this much memory for each worker");
  private static final Flag ROOTS =
      Flag.of("--gc-roots-dir FOLDER", "Keep each derivation by a link in FOLDER");
  private static final Flag NO_INSTANTIATE =
      Flag.of("--no-instantiate", "Compute paths without writing to the store");

  private static final Flag CONSTITUENTS =
      Flag.of("--constituents", "Resolve what Hydra's aggregate jobs consist of");

  private record Job(StorePath derivation, Map<String, Object> fields, Constituents constituents) {}

  @Override
  public Usage usage() {
    return new Usage(
        "[FILE | --expr EXPR | --flake FLAKE]",
        "Prints one line of JSON for each package of a set, or for its error.",
        Installables.flakeGroups(
            Usage.Group.of(
                "Flags",
                FLAKE,
                EXPR,
                SELECT,
                FORCE_RECURSE,
                WORKERS,
                MAX_MEMORY,
                ROOTS,
                NO_INSTANTIATE,
                JobFields.META,
                JobFields.INPUT_DRVS,
                JobFields.CACHE_STATUS,
                JobFields.APPLY,
                CONSTITUENTS)),
        """
        graupel eval-jobs --meta release.nix
        graupel eval-jobs --gc-roots-dir roots --flake .#hydraJobs
        nix-eval-jobs --workers 4 release.nix
        """);
  }

  @Override
  public void run(Invocation given) {
    Arguments arguments = given.arguments();
    arguments.exclude(FLAKE, EXPR);
    for (Flag needsStore :
        List.of(ROOTS, CONSTITUENTS, JobFields.INPUT_DRVS, JobFields.CACHE_STATUS)) {
      arguments.exclude(NO_INSTANTIATE, needsStore);
    }
    String operand = FlakeCommandContext.operand(given);
    int workers = number(arguments, WORKERS).orElse(Runtime.getRuntime().availableProcessors());
    long growth =
        number(arguments, MAX_MEMORY)
            .map(size -> ((long) size << 20) * workers)
            .orElse(Long.MAX_VALUE);
    // The workers need all cores, and Graal gains nothing on packages.
    Invocation invocation = withInputFlags(given, operand).withDefault("jit", "false");
    try (Installables installables =
            new Installables(invocation, arguments.has(NO_INSTANTIATE), List.of(operand));
        WalkProgress progress = new WalkProgress(given.terminal())) {
      PackageWalk walk =
          installables
              .walk(() -> root(installables, arguments, operand))
              .threads(workers)
              .renewingAfter(growth)
              .preparing((_, value) -> installables.called(value));
      JobFields fields = new JobFields(arguments, installables.context().engine());
      Store store = installables.context().engine().store();
      Aggregates aggregates = new Aggregates(store);
      try (Stream<PackageWalk.Result<Job>> results =
          (arguments.has(FORCE_RECURSE) ? walk.entering((_, _) -> true) : walk)
              .map(
                  (fork, found) ->
                      new Job(
                          found.derivationPath(),
                          fields.of(fork, found),
                          arguments.has(CONSTITUENTS)
                              ? Constituents.of(fork, found, store.directory())
                              : Constituents.NONE))) {
        results.forEach(
            result -> {
              progress.count(result);
              take(installables, result, aggregates);
            });
      }
      // The walk has closed its evaluation.
      try (Evaluation printer = installables.context().engine().evaluation()) {
        aggregates.resolve(
            job -> {
              keep(installables, job.derivation());
              print(invocation, printer, job.line());
            });
      }
    }
  }

  private static Optional<Integer> number(Arguments arguments, Flag flag) {
    return arguments
        .value(flag)
        .map(
            text -> {
              if (!text.matches("0*[1-9][0-9]{0,5}")) {
                throw new UsageException(
                    "'" + flag.name() + "' needs a positive whole number, not '" + text + "'");
              }
              return Integer.valueOf(text);
            });
  }

  /** The operand as other commands take it. Only a flake is evaluated purely. */
  private static Invocation withInputFlags(Invocation given, String operand) {
    Arguments arguments = given.arguments();
    List<Arguments.Given> flags = new ArrayList<>(arguments.flags());
    if (!arguments.has(FLAKE)) {
      flags.removeIf(flag -> flag.is(EXPR));
      flags.add(
          new Arguments.Given(
              arguments.has(EXPR) ? Installables.EXPR : Installables.FILE, List.of(operand)));
      flags.add(new Arguments.Given(EvalFlags.IMPURE, List.of()));
    }
    return new Invocation(
        new Arguments(flags, arguments.settings(), arguments.operands()),
        given.settings(),
        given.process(),
        given.terminal());
  }

  private static Value root(Installables installables, Arguments arguments, String operand) {
    Value root;
    if (!arguments.has(FLAKE)) {
      root = installables.called(installables.value("."));
    } else if (operand.matches("(?s)[^#]*#.+")) {
      root = installables.value(operand.replaceFirst("#\\.?", "#."));
    } else {
      root =
          installables
              .flake(operand)
              .orElseThrow(
                  () -> new UsageException("'" + operand + "' is a store path, and no flake"))
              .outputs();
    }
    return arguments
        .value(SELECT)
        .map(function -> installables.context().expression(function).call(root))
        .orElse(root);
  }

  private static void take(
      Installables installables, PackageWalk.Result<Job> result, Aggregates aggregates) {
    Invocation invocation = installables.invocation();
    boolean resolves = invocation.arguments().has(CONSTITUENTS);
    List<String> path = result.attributePath();
    String attribute =
        path.stream()
            .map(name -> name.contains(".") ? '"' + name + '"' : name)
            .collect(Collectors.joining("."));
    Map<String, Object> line = new HashMap<>(Map.of("attr", attribute, "attrPath", path));
    if (result.error().isPresent()) {
      if (path.isEmpty()) {
        throw result.error().get();
      }
      String report =
          result.error().get().report(invocation.settings().flag("show-trace", false), false);
      invocation.terminal().log(Terminal.Level.ERROR, report);
      line.put("error", report);
      if (resolves) {
        aggregates.noteError(attribute, report);
      }
      print(invocation, installables.context().evaluation(), line);
      return;
    }
    Job job = result.value().orElseThrow();
    keep(installables, job.derivation());
    line.putAll(job.fields());
    if (resolves) {
      line.putAll(job.constituents().fields());
      if (!job.constituents().names().isEmpty()) {
        aggregates.hold(attribute, job.derivation(), job.constituents(), line);
        return;
      }
      aggregates.noteJob(attribute, job.derivation());
    }
    print(invocation, installables.context().evaluation(), line);
  }

  private static void print(Invocation invocation, Evaluation base, Map<String, Object> line) {
    try (Evaluation fork = base.fork()) {
      if (line.get(JobFields.EXTRA) instanceof Bytes json) {
        line.put(JobFields.EXTRA, fork.expression("builtins.fromJSON").call(json));
      }
      invocation.terminal().println(fork.value(line).print(Value.Format.JSON));
    }
  }

  private static void keep(Installables installables, StorePath derivation) {
    Invocation invocation = installables.invocation();
    Path folder = invocation.arguments().value(ROOTS).map(invocation.process()::path).orElse(null);
    if (folder == null) {
      return;
    }
    try {
      installables
          .context()
          .buildRunner()
          .link(Files.createDirectories(folder).resolve(derivation.toString()), derivation);
    } catch (IOException e) {
      throw StoreException.of("creating '" + ByteStrings.of(folder) + "'", e);
    }
  }
}
