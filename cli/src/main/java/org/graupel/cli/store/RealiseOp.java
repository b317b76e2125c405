package org.graupel.cli.store;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import org.graupel.cli.args.Flag;
import org.graupel.cli.context.BuildRunner;
import org.graupel.cli.context.EvalFlags;
import org.graupel.cli.context.LegacyExprArgs;
import org.graupel.cli.context.LegacyOperation;
import org.graupel.cli.context.StoreCommandContext;
import org.graupel.cli.process.ByteStrings;
import org.graupel.store.DerivedPath;
import org.graupel.store.RealisedPath;
import org.graupel.store.StorePath;

/** {@code nix-store --realise}. */
final class RealiseOp {
  static final Flag ADD_ROOT =
      Flag.of("--add-root LINK", "Link to each realised path, which keeps it in the store");
  private static final Flag DRY_RUN = Flag.of("--dry-run", "Only show what would be built");
  private static final Flag IGNORE_UNKNOWN =
      Flag.of("--ignore-unknown", "Skip paths that cannot be made");
  private static final Flag NO_OUTPUT = Flag.of("--no-output", "Print no paths");

  private final StoreCommandContext command;
  private int count;

  private RealiseOp(StoreCommandContext command) {
    this.command = command;
  }

  static LegacyOperation operation() {
    return LegacyOperation.of(
        "--realise --realize -r",
        "Build derivations, and make other paths valid",
        command -> new RealiseOp(command).run(),
        DRY_RUN,
        IGNORE_UNKNOWN,
        NO_OUTPUT,
        BuildRunner.CHECK,
        EvalFlags.REPAIR);
  }

  /** All outputs of a derivation, or any other path itself. */
  static DerivedPath whole(StorePath path) {
    return path.isDerivation()
        ? new DerivedPath.Built(path, Set.of())
        : new DerivedPath.Opaque(path);
  }

  private void run() throws IOException, InterruptedException {
    List<DerivedPath> wanted = new ArrayList<>();
    for (String operand : command.operands()) {
      int mark = operand.indexOf('!');
      wanted.add(
          mark < 0
              ? whole(command.path(operand))
              : new DerivedPath.Built(
                  command.path(operand.substring(0, mark)),
                  Set.copyOf(ByteStrings.split(operand.substring(mark + 1), ","))));
    }
    if (command.has(IGNORE_UNKNOWN)) {
      Set<StorePath> unknown = Set.copyOf(command.context().engine().plan(wanted).unknown());
      wanted.removeIf(
          path ->
              unknown.contains(
                  switch (path) {
                    case DerivedPath.Built built -> built.derivation();
                    case DerivedPath.Opaque opaque -> opaque.path();
                  }));
    }
    if (command.has(DRY_RUN)) {
      command.context().buildRunner().announce(wanted);
      return;
    }
    for (RealisedPath result :
        command.context().buildRunner().realise(wanted, command.has(BuildRunner.CHECK))) {
      for (String line : command.has(IGNORE_UNKNOWN) ? Set.<String>of() : root(result)) {
        if (!command.has(NO_OUTPUT)) {
          command.println(line);
        }
      }
    }
  }

  /** Links to the paths if that was asked for, and returns the links or else the paths. */
  private Set<String> root(RealisedPath result) {
    count++;
    String stem = command.invocation().arguments().value(ADD_ROOT).orElse(null);
    if (stem == null && count == 1 && !command.has(LegacyExprArgs.NO_GC_WARNING)) {
      command.invocation().terminal().warn(LegacyExprArgs.GC_WARNING);
    }
    Set<String> lines = new TreeSet<>();
    Map<String, StorePath> outputs =
        result.outputs().isEmpty() ? Map.of("out", result.paths().getFirst()) : result.outputs();
    outputs.forEach(
        (name, path) -> {
          Path link =
              stem == null
                  ? null
                  : command
                      .invocation()
                      .process()
                      .path(stem + (count > 1 ? "-" + count : "") + BuildRunner.suffix(name));
          lines.add(
              link != null && command.context().buildRunner().link(link, path)
                  ? ByteStrings.of(link)
                  : command.print(path));
        });
    return lines;
  }
}
