package org.graupel.cli.flakes;

import java.nio.file.Path;
import java.util.Map;
import java.util.TreeMap;
import org.graupel.api.Flake;
import org.graupel.cli.args.Arguments;
import org.graupel.cli.args.Flag;
import org.graupel.cli.args.Usage;
import org.graupel.cli.command.Command;
import org.graupel.cli.command.Invocation;
import org.graupel.cli.command.SimpleCommand;
import org.graupel.cli.context.CommandContext;
import org.graupel.cli.context.FlakeCommandContext;
import org.graupel.cli.context.Installables;
import org.graupel.cli.context.JsonOutput;
import org.graupel.cli.process.Terminal;
import org.graupel.store.Copier;
import org.graupel.store.Store;
import org.graupel.store.Stores;

/** The {@code graupel flake} commands that fetch and copy sources. */
public final class FlakeSourceCommands {
  private static final Flag DEST = Flag.of("--dest -f FOLDER", "Clone into this folder");
  private static final Flag OUT_LINK =
      Flag.of("--out-link -o LINK", "Link to the tree, which keeps it in the store");
  private static final Flag TO = Flag.of("--to URI", "Also copy the sources to this store");
  private static final Flag DRY_RUN = Flag.of("--dry-run", "Only compute the paths");
  private static final Flag NO_CHECK_SIGS = Flag.of("--no-check-sigs", "");

  private FlakeSourceCommands() {}

  private static Command command(
      String description, String examples, SimpleCommand.Action action, Flag... flags) {
    return new SimpleCommand(
        new Usage(
            "[FLAKE]",
            description,
            Installables.flakeGroups(Usage.Group.of("Flags", flags)),
            examples),
        action);
  }

  public static Command cloneCommand() {
    return command(
        "Clones a flake's Git repository, or copies the files of any other flake.",
        "graupel flake clone tools --dest ../tools",
        invocation -> {
          Path folder = invocation.process().path(invocation.arguments().required(DEST));
          try (FlakeCommandContext flakes = FlakeCommandContext.of(invocation)) {
            flakes
                .context()
                .evaluation()
                .cloneFlake(FlakeCommandContext.operand(invocation), folder);
          }
        },
        DEST);
  }

  public static Command prefetch() {
    return command(
        "Fetches a source tree into the store, and shows its path and hash. It need not be a flake.",
        "graupel flake prefetch --json github:NixOS/patchelf",
        FlakeSourceCommands::fetchTree,
        OUT_LINK,
        JsonOutput.JSON,
        JsonOutput.PRETTY,
        JsonOutput.NO_PRETTY);
  }

  private static void fetchTree(Invocation invocation) {
    try (FlakeCommandContext flakes = FlakeCommandContext.of(invocation)) {
      CommandContext context = flakes.context();
      Flake.Tree tree = context.evaluation().fetchTree(FlakeCommandContext.operand(invocation));
      String hash = Stores.pathInfo(context.store(), tree.path()).narHash().toSri();
      if (invocation.arguments().has(JsonOutput.JSON)) {
        JsonOutput.printData(
            invocation,
            Map.of(
                "hash",
                hash,
                "locked",
                tree.locked().attributes(),
                "original",
                tree.resolved().attributes(),
                "storePath",
                context.print(tree.path())));
      } else {
        invocation
            .terminal()
            .log(
                Terminal.Level.NOTICE,
                "Downloaded '%s' to '%s' (hash '%s')."
                    .formatted(tree.url(), context.print(tree.path()), hash));
      }
      invocation
          .arguments()
          .value(OUT_LINK)
          .ifPresent(
              link -> context.buildRunner().link(invocation.process().path(link), tree.path()));
    }
  }

  public static Command prefetchInputs() {
    return command(
        "Fetches all inputs of a flake into the store.",
        "graupel flake prefetch-inputs .",
        FlakeSourceCommands::fetchAll);
  }

  public static Command archive() {
    return command(
        "Fetches a flake and all its inputs into the store, and may copy them to another.",
        "graupel flake archive --json --to ssh-ng://builder",
        FlakeSourceCommands::fetchAll,
        TO,
        DRY_RUN,
        NO_CHECK_SIGS,
        JsonOutput.JSON,
        JsonOutput.PRETTY,
        JsonOutput.NO_PRETTY);
  }

  private static void fetchAll(Invocation invocation) throws InterruptedException {
    Arguments arguments = invocation.arguments();
    String reference = FlakeCommandContext.operand(invocation);
    try (FlakeCommandContext flakes = FlakeCommandContext.of(invocation, reference)) {
      CommandContext context = flakes.context();
      Flake flake = flakes.locked(reference);
      Flake.Sources sources = arguments.has(DRY_RUN) ? flake.sources() : flake.fetchSources();
      if (arguments.has(JsonOutput.JSON)) {
        JsonOutput.printData(invocation, json(context, sources));
      }
      if (arguments.has(TO) && !arguments.has(DRY_RUN)) {
        try (Store target =
            CommandContext.openStore(
                invocation, CommandContext.storeUri(invocation, arguments.required(TO)))) {
          new Copier(
                  context.store(),
                  target,
                  CommandContext.storeContext(invocation, true),
                  context.reporter()::show)
              .copyClosure(
                  sources.paths(),
                  arguments.has(NO_CHECK_SIGS)
                      ? Copier.Signatures.IGNORE
                      : Copier.Signatures.CHECK);
        }
      }
    }
  }

  private static Map<String, Object> json(CommandContext context, Flake.Sources sources) {
    Map<String, Object> inputs = new TreeMap<>();
    sources.inputs().forEach((name, input) -> inputs.put(name, json(context, input)));
    Map<String, Object> json = new TreeMap<>(Map.of("inputs", inputs));
    sources.path().ifPresent(path -> json.put("path", context.print(path)));
    return json;
  }
}
