package org.graupel.cli.build;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import org.graupel.cli.args.Arguments;
import org.graupel.cli.args.Flag;
import org.graupel.cli.args.Usage;
import org.graupel.cli.command.Command;
import org.graupel.cli.command.Invocation;
import org.graupel.cli.context.BuildRunner;
import org.graupel.cli.context.CommandContext;
import org.graupel.cli.context.Installables;
import org.graupel.cli.context.JsonOutput;
import org.graupel.cli.context.ProfileFlag;
import org.graupel.cli.process.ByteStrings;
import org.graupel.store.DerivedPath;
import org.graupel.store.RealisedPath;
import org.graupel.store.StorePath;
import org.graupel.store.Stores;
import org.jspecify.annotations.Nullable;

/** {@code graupel build}. */
public final class BuildCommand implements Command {
  private static final Flag OUT_LINK =
      Flag.of("--out-link -o LINK", "Name the link LINK, not 'result'");
  private static final Flag NO_LINK = Flag.of("--no-link", "Make no link");
  private static final Flag PRINT_OUT_PATHS =
      Flag.of("--print-out-paths", "Print the outputs' paths");
  private static final Flag DRY_RUN = Flag.of("--dry-run", "Only show what would be built");
  private static final Flag STDIN = Flag.of("--stdin", "Read more operands from standard input");

  private static final Flag REBUILD =
      Flag.of("--rebuild", "Build again, and fail if an output differs");

  @Override
  public Usage usage() {
    return new Usage(
        "[INSTALLABLE[^OUTPUTS]...]",
        """
        Builds flake outputs (FLAKE#ATTRIBUTE), store paths, or the attributes of a file or
        expression, and links their outputs as result, result-1 and so on.
        """,
        Installables.groups(
            Usage.Group.of(
                "Flags",
                OUT_LINK,
                NO_LINK,
                PRINT_OUT_PATHS,
                JsonOutput.JSON,
                JsonOutput.PRETTY,
                JsonOutput.NO_PRETTY,
                DRY_RUN,
                STDIN,
                REBUILD,
                ProfileFlag.PROFILE)),
        """
        graupel build .#server
        graupel build --file examples/hello && graupel run ./result
        graupel build --file release.nix server 'library^out,dev' -L
        """);
  }

  @Override
  public void run(Invocation invocation) throws InterruptedException {
    Arguments arguments = invocation.arguments();
    List<String> operands = operands(invocation);
    try (Installables installables = new Installables(invocation, false, operands)) {
      CommandContext context = installables.context();
      List<DerivedPath> wanted = installables.derivedPaths(operands);
      List<RealisedPath> results;
      if (arguments.has(DRY_RUN)) {
        context.buildRunner().announce(wanted);
        results =
            wanted.stream()
                .map(
                    path ->
                        new RealisedPath(
                            path,
                            path instanceof DerivedPath.Built built
                                ? Stores.outputs(context.store(), context.store(), built)
                                : Map.of()))
                .toList();
      } else {
        installables.releaseEvaluation(wanted);
        results = context.buildRunner().realise(wanted, invocation.arguments().has(REBUILD));
        finish(invocation, context, results);
      }
      if (arguments.has(JsonOutput.JSON)) {
        JsonOutput.printData(
            invocation,
            context,
            results.stream().map(result -> describe(context, result)).toList());
      }
    }
  }

  private static List<String> operands(Invocation invocation) {
    List<String> operands = new ArrayList<>(invocation.arguments().operands());
    if (invocation.arguments().has(STDIN)) {
      operands.addAll(ByteStrings.words(ByteStrings.decode(invocation.process().readInput())));
    } else if (operands.isEmpty()) {
      operands.add(".");
    }
    return operands;
  }

  private static void finish(
      Invocation invocation, CommandContext context, List<RealisedPath> results)
      throws InterruptedException {
    Arguments arguments = invocation.arguments();
    ProfileFlag.set(
        invocation,
        context.store(),
        results.stream().flatMap(result -> result.paths().stream()).toList());
    boolean links = !arguments.last(OUT_LINK, NO_LINK).equals(Optional.of(NO_LINK));
    for (int i = 0; links && i < results.size(); i++) {
      RealisedPath result = results.get(i);
      String stem = arguments.value(OUT_LINK).orElse("result") + (i > 0 ? "-" + i : "");
      Map<String, StorePath> outputs =
          result.request() instanceof DerivedPath.Opaque(StorePath path)
              ? Map.of("out", path)
              : result.outputs();
      outputs.forEach(
          (output, path) ->
              context
                  .buildRunner()
                  .link(
                      invocation.process().path(stem + BuildRunner.suffix(output)),
                      path,
                      arguments.has(OUT_LINK)));
    }
    if (arguments.has(PRINT_OUT_PATHS)) {
      for (RealisedPath result : results) {
        result.paths().forEach(path -> invocation.terminal().println(context.print(path)));
      }
    }
  }

  /** In a dry run, an output whose path only a build can tell is null. */
  private static Object describe(CommandContext context, RealisedPath result) {
    if (!(result.request() instanceof DerivedPath.Built(StorePath derivation, Set<String> names))) {
      return context.print(result.paths().getFirst());
    }
    Map<String, @Nullable String> outputs = new TreeMap<>();
    (names.isEmpty()
            ? Stores.readDerivation(context.store(), derivation).outputs().keySet()
            : names)
        .stream().filter(name -> !name.contains("^")).forEach(name -> outputs.put(name, null));
    result
        .outputs()
        .forEach(
            (name, path) ->
                outputs.put(name.substring(name.lastIndexOf('^') + 1), context.print(path)));
    return Map.of("drvPath", context.print(derivation), "outputs", outputs);
  }
}
