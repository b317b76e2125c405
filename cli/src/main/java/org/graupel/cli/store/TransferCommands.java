package org.graupel.cli.store;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.graupel.cli.args.Arguments;
import org.graupel.cli.args.Flag;
import org.graupel.cli.args.Usage;
import org.graupel.cli.args.UsageException;
import org.graupel.cli.command.Command;
import org.graupel.cli.command.Invocation;
import org.graupel.cli.command.SimpleCommand;
import org.graupel.cli.context.CommandContext;
import org.graupel.cli.context.Installables;
import org.graupel.cli.context.JsonOutput;
import org.graupel.cli.context.StoreCommandContext;
import org.graupel.cli.context.StorePathArgs;
import org.graupel.cli.process.CommandException;
import org.graupel.cli.process.Terminal;
import org.graupel.store.DerivedPath;
import org.graupel.store.LogStore;
import org.graupel.store.Store;
import org.graupel.store.StorePath;

/** The {@code graupel store} commands that read from one store and write to another. */
public final class TransferCommands {
  private TransferCommands() {}

  @FunctionalInterface
  private interface Transfer {
    void run(Installables installables, Store from, Store to)
        throws IOException, InterruptedException;
  }

  private static Command between(
      String description, String examples, Transfer transfer, Flag... own) {
    List<Flag> flags = new ArrayList<>(List.of(CopyCommand.FROM, CopyCommand.TO));
    flags.addAll(List.of(own));
    Usage usage =
        new Usage(
            "[PATH | INSTALLABLE[^OUTPUTS]]...",
            description,
            Installables.groups(new Usage.Group("Flags", flags)),
            examples);
    return new SimpleCommand(
        usage,
        invocation -> {
          Arguments arguments = invocation.arguments();
          try (Installables installables =
                  new Installables(invocation, false, arguments.operands());
              Store from =
                  arguments
                      .value(CopyCommand.FROM)
                      .map(uri -> CopyCommand.open(invocation, uri))
                      .orElse(null);
              Store to =
                  arguments
                      .value(CopyCommand.TO)
                      .map(uri -> CopyCommand.open(invocation, uri))
                      .orElse(null)) {
            Store usual = installables.context().store();
            transfer.run(installables, from == null ? usual : from, to == null ? usual : to);
          }
        });
  }

  public static Command copyLog() {
    return between(
        "Copies the logs of builds. The side that is not named is the usual store.",
        "graupel store copy-log --to file:///srv/cache ./result",
        TransferCommands::copyLogs,
        StorePathArgs.STDIN);
  }

  private static void copyLogs(Installables installables, Store from, Store to) throws IOException {
    if (from.equals(to)) {
      throw new UsageException("name the other store with '--from' or '--to'");
    }
    LogStore source = StoreCommandContext.require(from, LogStore.class, "keep logs");
    LogStore target = StoreCommandContext.require(to, LogStore.class, "keep logs");
    for (DerivedPath path :
        installables.derivedPaths(StorePathArgs.operands(installables.invocation()))) {
      StorePath derivation = StorePathArgs.derivation(from, path);
      try (InputStream log =
              source
                  .readLog(derivation)
                  .orElseThrow(
                      () ->
                          new CommandException(
                              "build log for '"
                                  + from.directory().print(derivation)
                                  + "' is not available"));
          OutputStream copy = target.writeLog(derivation)) {
        log.transferTo(copy);
      }
    }
  }

  public static Command makeContentAddressed() {
    return between(
        """
        Copies closures with each path renamed after its contents, so that no store asks for its
        signature.
        """,
        "graupel store make-content-addressed --json ./result",
        TransferCommands::rewrite,
        StorePathArgs.RECURSIVE,
        StorePathArgs.ALL,
        StorePathArgs.DERIVATION,
        StorePathArgs.STDIN,
        JsonOutput.JSON,
        JsonOutput.PRETTY,
        JsonOutput.NO_PRETTY);
  }

  private static void rewrite(Installables installables, Store from, Store to)
      throws InterruptedException {
    Invocation invocation = installables.invocation();
    CommandContext context = installables.context();
    List<StorePath> paths =
        StorePathArgs.of(invocation, invocation.arguments().operands(), installables, from);
    Map<String, String> rewrites = new TreeMap<>();
    CopyCommand.copier(invocation, context, from, to, false)
        .copyContentAddressed(paths)
        .forEach(
            (old, fresh) -> {
              if (paths.contains(old) || invocation.arguments().has(StorePathArgs.RECURSIVE)) {
                rewrites.put(context.print(old), context.print(fresh));
              }
            });
    if (invocation.arguments().has(JsonOutput.JSON)) {
      JsonOutput.printData(invocation, context, Map.of("rewrites", rewrites));
    } else {
      rewrites.forEach(
          (old, fresh) ->
              invocation
                  .terminal()
                  .log(Terminal.Level.NOTICE, "rewrote '" + old + "' to '" + fresh + "'"));
    }
  }
}
