package org.graupel.cli.store;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.graupel.cli.args.Flag;
import org.graupel.cli.args.Usage;
import org.graupel.cli.command.Command;
import org.graupel.cli.command.CommonFlags;
import org.graupel.cli.command.Invocation;
import org.graupel.cli.context.StoreCommandContext;
import org.graupel.store.Copier;
import org.graupel.store.DerivedPath;
import org.graupel.store.PathInfo;
import org.graupel.store.Store;
import org.graupel.store.StoreException;
import org.graupel.store.StorePath;
import org.graupel.store.Stores;

/** {@code nix-copy-closure}. */
public final class NixCopyClosureCommand implements Command {
  private static final Flag TO = Flag.of("--to", "Copy to the machine, as is usual");
  private static final Flag FROM = Flag.of("--from", "Copy from the machine");
  private static final Flag GZIP = Flag.of("--gzip", "Have SSH compress");
  private static final Flag INCLUDE_OUTPUTS =
      Flag.of("--include-outputs", "Also copy the valid outputs of derivations");
  private static final Flag SUBSTITUTE =
      Flag.of("--use-substitutes -s", "Let the machine take what it can from its substituters");

  @Override
  public Usage usage() {
    return new Usage(
        "[USER@]HOST[:PORT] PATH...",
        """
        Copies store paths, with all that they refer to, over SSH. It checks no signature.
        """,
        List.of(
            Usage.Group.of("Flags", TO, FROM, GZIP, INCLUDE_OUTPUTS, SUBSTITUTE),
            CommonFlags.GROUP),
        """
        nix-copy-closure --to alice@server ./result
        """);
  }

  @Override
  public void run(Invocation invocation) throws InterruptedException {
    try (StoreCommandContext command =
        new StoreCommandContext(invocation, invocation.arguments().operands())) {
      String machine = command.take("a host name");
      String compress =
          command.has(GZIP) ? (machine.contains("?") ? "&" : "?") + "compress=true" : "";
      try (Store remote = CopyCommand.open(invocation, "ssh://" + machine + compress)) {
        boolean inward = invocation.arguments().last(TO, FROM).equals(Optional.of(FROM));
        Store from = inward ? remote : command.store();
        List<StorePath> paths = new ArrayList<>(command.paths());
        if (command.has(INCLUDE_OUTPUTS)) {
          paths.addAll(outputs(from, paths));
        }
        CopyCommand.copier(
                invocation,
                command.context(),
                from,
                inward ? command.store() : remote,
                command.has(SUBSTITUTE))
            .copyClosure(paths, Copier.Signatures.IGNORE);
      }
    } catch (IOException e) {
      throw StoreException.of("copying", e);
    }
  }

  private static List<StorePath> outputs(Store store, List<StorePath> paths) {
    return Stores.closure(store, paths).stream()
        .map(PathInfo::path)
        .filter(StorePath::isDerivation)
        .flatMap(
            path ->
                Stores.outputs(store, store, new DerivedPath.Built(path, Set.of()))
                    .values()
                    .stream())
        .filter(store::isValid)
        .toList();
  }
}
