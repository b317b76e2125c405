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

  private final StoreCommandContext call;
  private int count;

  private RealiseOp(StoreCommandContext call) {
    this.call = call;
  }

  static LegacyOperation operation() {
    return LegacyOperation.of(
        "--realise --realize -r",
        "Build derivations, and make other paths valid",
        call -> new RealiseOp(call).run(),
        DRY_RUN,
        IGNORE_UNKNOWN,
        NO_OUTPUT,
        BuildRunner.CHECK);
  }

  /** All outputs of a derivation, or any other path itself. */
  static DerivedPath whole(StorePath path) {
    return path.isDerivation()
        ? new DerivedPath.Built(path, Set.of())
        : new DerivedPath.Opaque(path);
  }

  private void run() throws IOException, InterruptedException {
    List<DerivedPath> wanted = new ArrayList<>();
    for (String operand : call.operands()) {
      int mark = operand.indexOf('!');
      wanted.add(
          mark < 0
              ? whole(call.path(operand))
              : new DerivedPath.Built(
                  call.path(operand.substring(0, mark)),
                  Set.copyOf(ByteStrings.split(operand.substring(mark + 1), ","))));
    }
    if (call.has(IGNORE_UNKNOWN)) {
      Set<StorePath> unknown = Set.copyOf(call.workbench().engine().plan(wanted).unknown());
      wanted.removeIf(
          path ->
              unknown.contains(
                  switch (path) {
                    case DerivedPath.Built built -> built.derivation();
                    case DerivedPath.Opaque opaque -> opaque.path();
                  }));
    }
    if (call.has(DRY_RUN)) {
      call.workbench().builder().announce(wanted);
      return;
    }
    for (RealisedPath result :
        call.workbench().builder().realise(wanted, call.has(BuildRunner.CHECK))) {
      for (String line : call.has(IGNORE_UNKNOWN) ? Set.<String>of() : root(result)) {
        if (!call.has(NO_OUTPUT)) {
          call.println(line);
        }
      }
    }
  }

  /** Links to the paths if that was asked for, and returns the links or else the paths. */
  private Set<String> root(RealisedPath result) {
    count++;
    String stem = call.invocation().arguments().value(ADD_ROOT).orElse(null);
    if (stem == null && count == 1 && !call.has(LegacyExprArgs.NO_GC_WARNING)) {
      call.invocation().terminal().warn(LegacyExprArgs.GC_WARNING);
    }
    Set<String> lines = new TreeSet<>();
    Map<String, StorePath> outputs =
        result.outputs().isEmpty() ? Map.of("out", result.paths().getFirst()) : result.outputs();
    outputs.forEach(
        (name, path) -> {
          Path link =
              stem == null
                  ? null
                  : call.invocation()
                      .host()
                      .path(stem + (count > 1 ? "-" + count : "") + BuildRunner.suffix(name));
          lines.add(
              link != null && call.workbench().builder().link(link, path)
                  ? ByteStrings.of(link)
                  : call.print(path));
        });
    return lines;
  }
}
