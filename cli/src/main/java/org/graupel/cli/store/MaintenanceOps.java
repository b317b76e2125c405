package org.graupel.cli.store;

import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import org.graupel.cli.args.Arguments;
import org.graupel.cli.args.Flag;
import org.graupel.cli.command.Invocation;
import org.graupel.cli.command.Sizes;
import org.graupel.cli.context.BuildRunner;
import org.graupel.cli.context.EvalFlags;
import org.graupel.cli.context.LegacyOperation;
import org.graupel.cli.context.StoreCommandContext;
import org.graupel.cli.process.CommandException;
import org.graupel.cli.process.Terminal;
import org.graupel.store.GarbageStore;
import org.graupel.store.MaintenanceStore;
import org.graupel.store.PathVerifier;
import org.graupel.store.StoreContext;
import org.graupel.store.StoreException;
import org.graupel.store.StorePath;

/**
 * The operations of {@code nix-store} that collect garbage, and verify, repair or optimise the
 * store.
 */
public final class MaintenanceOps {
  public static final Flag MAX_FREED =
      Flag.of("--max-freed BYTES", "Stop once this much is free, such as 10G");
  private static final Flag PRINT_ROOTS = Flag.of("--print-roots", "Only print the roots");
  private static final Flag PRINT_LIVE = Flag.of("--print-live", "Only print what would stay");
  private static final Flag PRINT_DEAD = Flag.of("--print-dead", "Only print what would go");
  static final Flag IGNORE_LIVENESS =
      Flag.of("--ignore-liveness", "Delete them though a root keeps them");
  private static final Flag CHECK_CONTENTS = Flag.of("--check-contents", "Also hash every path");

  private MaintenanceOps() {}

  static List<LegacyOperation> operations() {
    return List.of(
        LegacyOperation.of(
            "--gc",
            "Delete the paths that no root keeps",
            MaintenanceOps::gc,
            PRINT_ROOTS,
            PRINT_LIVE,
            PRINT_DEAD,
            MAX_FREED),
        LegacyOperation.of(
            "--delete", "Delete just these paths", MaintenanceOps::delete, IGNORE_LIVENESS),
        LegacyOperation.of(
            "--verify",
            "Check that every valid path has its files",
            MaintenanceOps::verify,
            CHECK_CONTENTS,
            EvalFlags.REPAIR),
        LegacyOperation.of(
            "--verify-path", "Check paths against their hashes", MaintenanceOps::verifyPaths),
        LegacyOperation.of(
            "--repair-path", "Substitute or build paths again", MaintenanceOps::repairPaths),
        LegacyOperation.of(
            "--optimise --optimize", "Hard-link identical files", MaintenanceOps::optimise));
  }

  public static GarbageStore collector(StoreCommandContext command) {
    return command.require(GarbageStore.class, "collect garbage");
  }

  public static GarbageStore.Options options(Invocation invocation) {
    return new GarbageStore.Options(
        invocation.settings().flag("keep-outputs", false),
        invocation.settings().flag("keep-derivations", true),
        invocation
            .arguments()
            .value(MAX_FREED)
            .map(text -> Sizes.parse(MAX_FREED.name(), text))
            .orElse(Long.MAX_VALUE));
  }

  private static void gc(StoreCommandContext command) throws IOException {
    command.exactly();
    Arguments arguments = command.invocation().arguments();
    Flag listing = arguments.last(PRINT_ROOTS, PRINT_LIVE, PRINT_DEAD).orElse(null);
    if (listing == null) {
      collect(command);
      return;
    }
    arguments.exclude(listing, MAX_FREED);
    if (command.has(PRINT_ROOTS)) {
      for (GarbageStore.Root root : collector(command).roots()) {
        command.println(
            "\""
                + root.link().replace("\\", "\\\\").replace("\"", "\\\"")
                + "\" -> "
                + command.print(root.path()));
      }
      return;
    }
    GarbageStore.Liveness paths = collector(command).liveness(options(command.invocation()));
    for (StorePath path : listing.equals(PRINT_LIVE) ? paths.live() : paths.dead()) {
      command.println(path);
    }
  }

  public static void collect(StoreCommandContext command) throws IOException {
    report(command, collector(command).collect(options(command.invocation()), deleting(command)));
  }

  private static void delete(StoreCommandContext command) throws IOException {
    report(
        command,
        collector(command)
            .delete(
                command.paths(),
                options(command.invocation()),
                command.has(IGNORE_LIVENESS),
                deleting(command)));
  }

  static Consumer<String> deleting(StoreCommandContext command) {
    return name -> command.say("deleting '" + name + "'");
  }

  private static void report(StoreCommandContext command, GarbageStore.Result result)
      throws IOException {
    command.println(summary(result));
  }

  static String summary(GarbageStore.Result result) {
    return result.deleted().size()
        + " store paths deleted, "
        + Sizes.show(result.bytesFreed())
        + " freed";
  }

  private static void verify(StoreCommandContext command) throws InterruptedException {
    command.exactly();
    Terminal terminal = command.invocation().terminal();
    int damaged = 0;
    for (MaintenanceStore.Finding finding :
        command
            .require(MaintenanceStore.class, "be verified")
            .verify(command.has(CHECK_CONTENTS))) {
      terminal.log(Terminal.Level.ERROR, finding.message());
      if (finding.needsRepair() && !command.has(EvalFlags.REPAIR)) {
        damaged++;
      } else if (finding.needsRepair()) {
        try {
          repair(command, finding.path());
        } catch (StoreException e) {
          terminal.error(String.valueOf(e.getMessage()));
          damaged++;
        }
      }
    }
    if (damaged > 0) {
      throw new CommandException(
          "the store still has damaged paths"
              + (command.has(EvalFlags.REPAIR) ? "" : "; '--repair' tries to restore them"));
    }
  }

  private static void verifyPaths(StoreCommandContext command) {
    PathVerifier verifier = new PathVerifier(command.store(), StoreContext.EMPTY, List.of());
    List<String> faults =
        command.paths().stream()
            .flatMap(path -> modification(command, verifier, path).stream())
            .toList();
    if (!faults.isEmpty()) {
      throw new CommandException(String.join("\n", faults));
    }
  }

  /** The complaint about a path whose files have changed. */
  static Optional<String> modification(
      StoreCommandContext command, PathVerifier verifier, StorePath path) {
    return verifier
        .modifiedHash(path)
        .map(
            actual ->
                "path '%s' was modified! expected hash 'sha256:%s', got 'sha256:%s'"
                    .formatted(
                        command.print(path),
                        command.info(path).narHash().toNix32(),
                        actual.toNix32()));
  }

  private static void repairPaths(StoreCommandContext command) throws InterruptedException {
    for (StorePath path : command.paths()) {
      repair(command, path);
    }
  }

  static void repair(StoreCommandContext command, StorePath path) throws InterruptedException {
    command
        .require(MaintenanceStore.class, "repair paths")
        .repair(
            path,
            paths ->
                new BuildRunner(command.context().engine(), command.context().reporter(), false)
                    .realise(List.copyOf(paths)));
  }

  static void optimise(StoreCommandContext command) {
    command.exactly();
    MaintenanceStore.Savings savings =
        command.require(MaintenanceStore.class, "be optimised").optimise();
    command.say(
        Sizes.show(savings.bytesFreed())
            + " freed by hard-linking "
            + savings.filesLinked()
            + " files");
  }
}
