package org.graupel.cli.store;

import java.io.IOException;
import org.graupel.cli.args.Arguments;
import org.graupel.cli.args.Flag;
import org.graupel.cli.command.Command;
import org.graupel.cli.command.Sizes;
import org.graupel.cli.context.StoreCommandContext;
import org.graupel.cli.context.StorePathArgs;
import org.graupel.store.GarbageStore;
import org.graupel.store.StorePath;

/** The {@code graupel store} commands that delete, repair and optimise. */
public final class MaintenanceCommands {
  private static final Flag MAX =
      Flag.of("--max BYTES", "Stop once this much is free, such as 10G");
  private static final Flag DRY_RUN = Flag.of("--dry-run", "Only count what would go");

  private MaintenanceCommands() {}

  public static Command gc() {
    return StoreCommandContext.command(
        "",
        "Deletes the paths that no root keeps.",
        "graupel store gc --max 10G",
        MaintenanceCommands::collect,
        MAX,
        DRY_RUN);
  }

  private static void collect(StoreCommandContext command) throws IOException {
    command.exactly();
    Arguments arguments = command.invocation().arguments();
    arguments.exclude(MAX, DRY_RUN);
    GarbageStore store = MaintenanceOps.collector(command);
    GarbageStore.Options usual = MaintenanceOps.options(command.invocation());
    if (command.has(DRY_RUN)) {
      command.println(store.liveness(usual).dead().size() + " store paths would be deleted");
      return;
    }
    long limit =
        arguments.value(MAX).map(text -> Sizes.parse(MAX.name(), text)).orElse(Long.MAX_VALUE);
    command.println(
        MaintenanceOps.summary(
            store.collect(
                new GarbageStore.Options(usual.keepOutputs(), usual.keepDerivations(), limit),
                MaintenanceOps.deleting(command))));
  }

  public static Command delete() {
    return StorePathArgs.command(
        "Deletes just these paths. It fails if a root or another path keeps one.",
        "graupel store delete /nix/store/…-hello",
        (command, paths) ->
            command.println(
                MaintenanceOps.summary(
                    MaintenanceOps.collector(command)
                        .delete(
                            paths,
                            MaintenanceOps.options(command.invocation()),
                            command.has(MaintenanceOps.IGNORE_LIVENESS),
                            MaintenanceOps.deleting(command)))),
        MaintenanceOps.IGNORE_LIVENESS);
  }

  public static Command repair() {
    return StorePathArgs.command(
        "Replaces the files of paths, by substituting or building them again.",
        "graupel store repair ./result",
        (command, paths) -> {
          for (StorePath path : paths) {
            MaintenanceOps.repair(command, path);
          }
        });
  }

  public static Command optimise() {
    return StoreCommandContext.command(
        "",
        "Makes identical files share their space, through hard links.",
        "graupel store optimise --store /srv/builds",
        MaintenanceOps::optimise);
  }
}
