package org.graupel.cli.store;

import java.util.ArrayList;
import java.util.List;
import org.graupel.cli.args.Flag;
import org.graupel.cli.args.Usage;
import org.graupel.cli.args.UsageException;
import org.graupel.cli.command.Command;
import org.graupel.cli.command.Invocation;
import org.graupel.cli.context.Installables;
import org.graupel.cli.context.StorePathArgs;
import org.graupel.cli.process.CommandException;
import org.graupel.store.MaintenanceStore;
import org.graupel.store.PathInfo;
import org.graupel.store.SigningKey;
import org.graupel.store.Store;
import org.graupel.store.StorePath;
import org.graupel.store.Stores;

/** {@code graupel store}, whose only subcommand is {@code sign}. */
public final class StoreCommand implements Command {
  private static final Flag KEY_FILE =
      Flag.of("--key-file FILE", "Sign with the secret key in this file");
  private static final Flag RECURSIVE =
      Flag.of("--recursive -r", "Also sign what the paths refer to");

  @Override
  public Usage usage() {
    return new Usage(
        "sign [PATH | ATTRIBUTE[^OUTPUTS]]...",
        """
        Signs paths of a local store. nix-store has the other operations on a store.
        """,
        Installables.groups(
            Usage.Group.of(
                "Flags",
                KEY_FILE,
                RECURSIVE,
                StorePathArgs.ALL,
                StorePathArgs.DERIVATION,
                StorePathArgs.STDIN)),
        """
        graupel store sign --key-file cache.key --recursive ./result
        """);
  }

  @Override
  public void run(Invocation invocation) throws InterruptedException {
    List<String> operands = new ArrayList<>(invocation.arguments().operands());
    if (operands.isEmpty() || !operands.removeFirst().equals("sign")) {
      throw new UsageException("of Nix's 'store' commands Graupel has only 'sign'; see nix-store");
    }
    String file =
        invocation
            .arguments()
            .value(KEY_FILE)
            .orElseThrow(() -> new UsageException("expected '--key-file'"));
    SigningKey key = SigningKey.read(invocation.process().path(file));
    try (Installables installables = new Installables(invocation, false, operands)) {
      Store store = installables.context().store();
      MaintenanceStore signable =
          store
              .capability(MaintenanceStore.class)
              .orElseThrow(
                  () ->
                      new CommandException(
                          "the store '" + store.uri() + "' cannot take signatures"));
      List<StorePath> paths = StorePathArgs.of(invocation, operands, installables, store);
      for (PathInfo info :
          invocation.arguments().has(RECURSIVE)
              ? Stores.closure(store, paths)
              : paths.stream().map(path -> Stores.pathInfo(store, path)).toList()) {
        signable.addSignatures(info.path(), key.sign(store.directory(), info).signatures());
      }
    }
  }
}
