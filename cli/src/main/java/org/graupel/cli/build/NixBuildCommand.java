package org.graupel.cli.build;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.graupel.api.NixPackage;
import org.graupel.api.Value;
import org.graupel.cli.args.Arguments;
import org.graupel.cli.args.Flag;
import org.graupel.cli.args.Usage;
import org.graupel.cli.command.Command;
import org.graupel.cli.command.CommonFlags;
import org.graupel.cli.command.Invocation;
import org.graupel.cli.context.BuildRunner;
import org.graupel.cli.context.CachedEvaluation;
import org.graupel.cli.context.CommandContext;
import org.graupel.cli.context.EvalFlags;
import org.graupel.cli.context.LegacyExprArgs;
import org.graupel.cli.process.ByteStrings;
import org.graupel.store.DerivedPath;
import org.graupel.store.RealisedPath;
import org.graupel.store.StorePath;
import org.jspecify.annotations.Nullable;

/** {@code nix-build}. */
public final class NixBuildCommand implements Command {
  private static final Flag OUT_LINK =
      Flag.of("--out-link -o LINK", "Name the link LINK, not 'result'");
  private static final Flag NO_OUT_LINK = Flag.of("--no-out-link --no-link", "Make no link");
  private static final Flag DRY_RUN = Flag.of("--dry-run", "Only show what would be built");

  @Override
  public Usage usage() {
    return new Usage(
        "[FILE...]",
        """
        Builds the derivations in each FILE, links their outputs as result, result-2 and so on, and
        prints the outputs' paths. A FILE may be a folder, a <lookup path>, a .drv file in the store,
        or - for standard input. The default is default.nix.
        """,
        List.of(
            Usage.Group.of(
                "Flags",
                OUT_LINK,
                NO_OUT_LINK,
                DRY_RUN,
                // Nix has long ignored these.
                Flag.of("--add-drv-link", ""),
                Flag.of("--drv-link LINK", ""),
                Flag.of("--add-root LINK", ""),
                Flag.of("--run-env", "Be nix-shell, and take its flags"),
                BuildRunner.CHECK),
            LegacyExprArgs.GROUP,
            EvalFlags.GROUP,
            CommonFlags.GROUP),
        """
        nix-build examples/hello && graupel run ./result
        nix-build release.nix -A server -A client -j4 --no-out-link
        """);
  }

  @Override
  public void run(Invocation invocation) throws InterruptedException {
    LegacyExprArgs exprArgs = new LegacyExprArgs(invocation);
    try (CommandContext context = exprArgs.open(false)) {
      List<DerivedPath> wanted =
          new CachedEvaluation(invocation, context)
              .paths("nix-build", () -> wanted(invocation, exprArgs, context));
      if (invocation.arguments().has(DRY_RUN)) {
        context.buildRunner().announce(wanted);
      } else {
        context.releaseEvaluation(wanted);
        finish(
            invocation,
            context,
            context.buildRunner().realise(wanted, invocation.arguments().has(BuildRunner.CHECK)));
      }
    }
  }

  private static List<DerivedPath> wanted(
      Invocation invocation, LegacyExprArgs exprArgs, CommandContext context) {
    Map<String, Object> given = EvalFlags.functionArguments(invocation, context);
    List<DerivedPath> wanted = new ArrayList<>();
    List<NixPackage> packages = new ArrayList<>();
    for (String operand : exprArgs.operands()) {
      DerivedPath stored =
          exprArgs.isExpression(operand) ? null : storedDerivation(context, operand);
      if (stored != null) {
        wanted.add(stored);
        continue;
      }
      Value root = exprArgs.value(context, operand);
      for (String path : exprArgs.attributePaths()) {
        packages.addAll(root.select(path, given).packages(given));
      }
    }
    // Computing all paths first lets the store take the derivations in one batch.
    List<StorePath> derivations = NixPackage.derivationPaths(packages);
    if (derivations.size() > 1) {
      context.evaluation().writeAll();
    }
    for (NixPackage found : packages) {
      wanted.add(found.request(Set.of(LegacyExprArgs.outputName(found))));
    }
    return wanted;
  }

  /** What an operand such as {@code /nix/store/…-a.drv!dev} asks for. */
  private static @Nullable DerivedPath storedDerivation(CommandContext context, String operand) {
    int mark = operand.lastIndexOf('!');
    Optional<StorePath> path = context.storePath(mark < 0 ? operand : operand.substring(0, mark));
    if (path.isEmpty() || !path.get().isDerivation()) {
      return null;
    }
    List<String> outputs = ByteStrings.split(mark < 0 ? "out" : operand.substring(mark + 1), ",");
    return new DerivedPath.Built(path.get(), Set.copyOf(outputs));
  }

  private static void finish(
      Invocation invocation, CommandContext context, List<RealisedPath> results) {
    Arguments arguments = invocation.arguments();
    boolean links = !arguments.last(OUT_LINK, NO_OUT_LINK).equals(Optional.of(NO_OUT_LINK));
    Map<StorePath, Integer> numbers = new HashMap<>();
    StringBuilder paths = new StringBuilder();
    for (RealisedPath result : results) {
      StorePath derivation = ((DerivedPath.Built) result.request()).derivation();
      int number = numbers.getOrDefault(derivation, numbers.size() + 1);
      numbers.put(derivation, number);
      String stem = arguments.value(OUT_LINK).orElse("result") + (number > 1 ? "-" + number : "");
      for (Map.Entry<String, StorePath> output : result.outputs().entrySet()) {
        if (links) {
          Path link = invocation.process().path(stem + BuildRunner.suffix(output.getKey()));
          context.buildRunner().link(link, output.getValue(), arguments.has(OUT_LINK));
        }
        paths.append(context.print(output.getValue())).append('\n');
      }
    }
    invocation.terminal().write(ByteStrings.encode(paths.toString()));
  }
}
