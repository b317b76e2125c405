package org.graupel.cli.store;

import java.util.ArrayList;
import java.util.List;
import org.graupel.cli.args.Arguments;
import org.graupel.cli.args.Flag;
import org.graupel.cli.args.Usage;
import org.graupel.cli.args.UsageException;
import org.graupel.cli.command.Command;
import org.graupel.cli.command.Invocation;
import org.graupel.cli.context.CommandContext;
import org.graupel.cli.context.Installables;
import org.graupel.cli.context.ProfileFlag;
import org.graupel.cli.context.StorePathArgs;
import org.graupel.cli.process.CommandException;
import org.graupel.store.Copier;
import org.graupel.store.DerivedPath;
import org.graupel.store.Realisation;
import org.graupel.store.RootStore;
import org.graupel.store.Store;
import org.graupel.store.StorePath;

/** {@code graupel copy}. */
public final class CopyCommand implements Command {
  static final Flag FROM = Flag.of("--from URI", "Copy from this store");
  static final Flag TO = Flag.of("--to URI", "Copy to this store");
  private static final Flag NO_CHECK_SIGS =
      Flag.of("--no-check-sigs", "Take paths that no trusted key has signed");
  private static final Flag NO_RECURSIVE =
      Flag.of("--no-recursive", "Leave out what the paths refer to");
  private static final Flag OUT_LINK =
      Flag.of("--out-link -o LINK", "Link the paths in the destination as LINK, LINK-1 and so on");
  private static final Flag SUBSTITUTE =
      Flag.of(
          "--substitute-on-destination -s", "Let a daemon take what it can from its substituters");

  @Override
  public Usage usage() {
    return new Usage(
        "[PATH | ATTRIBUTE[^OUTPUTS]]...",
        """
        Copies store paths, or the outputs of derivations, with all that they refer to. The side
        that is not named is the usual store.
        """,
        Installables.groups(
            Usage.Group.of(
                "Flags",
                FROM,
                TO,
                NO_CHECK_SIGS,
                NO_RECURSIVE,
                SUBSTITUTE,
                StorePathArgs.ALL,
                StorePathArgs.DERIVATION,
                StorePathArgs.STDIN,
                OUT_LINK,
                ProfileFlag.PROFILE)),
        """
        graupel copy --to 'file:///srv/cache?compression=zstd&secret-key=/etc/cache.key' ./result
        graupel copy --from ssh-ng://builder --no-check-sigs /nix/store/…-hello
        """);
  }

  @Override
  public void run(Invocation invocation) throws InterruptedException {
    Arguments arguments = invocation.arguments();
    if (!arguments.has(FROM) && !arguments.has(TO)) {
      throw new UsageException("name the other store with '--from' or '--to'");
    }
    try (Installables installables = new Installables(invocation, false, arguments.operands());
        Store from = arguments.value(FROM).map(uri -> open(invocation, uri)).orElse(null);
        Store to = arguments.value(TO).map(uri -> open(invocation, uri)).orElse(null)) {
      CommandContext context = installables.context();
      Store source = from == null ? context.store() : from;
      List<DerivedPath> wanted = new ArrayList<>();
      List<StorePath> paths =
          StorePathArgs.of(invocation, arguments.operands(), installables, source, wanted);
      Store target = to == null ? context.store() : to;
      Copier copier = copier(invocation, context, source, target, arguments.has(SUBSTITUTE));
      Copier.Signatures signatures =
          arguments.has(NO_CHECK_SIGS) ? Copier.Signatures.IGNORE : Copier.Signatures.CHECK;
      if (arguments.has(NO_RECURSIVE)) {
        copier.copy(paths, signatures);
      } else {
        copier.copyClosure(paths, signatures);
      }
      List<Realisation> realisations =
          StorePathArgs.realisations(invocation, context, source, wanted);
      if (!realisations.isEmpty()) {
        copier.copyRealisations(realisations, signatures);
      }
      ProfileFlag.set(invocation, target, paths);
      arguments.value(OUT_LINK).ifPresent(stem -> link(invocation, target, stem, paths));
    }
  }

  private static void link(Invocation invocation, Store store, String stem, List<StorePath> paths) {
    RootStore roots =
        store
            .capability(RootStore.class)
            .filter(RootStore::takesLinks)
            .orElseThrow(
                () ->
                    new CommandException(
                        "'--out-link' needs a store on this machine's disk, and '"
                            + store.uri()
                            + "' is none"));
    for (int i = 0; i < paths.size(); i++) {
      roots.addPermanentRoot(
          invocation.process().path(stem + (i > 0 ? "-" + i : "")), paths.get(i));
    }
  }

  static Store open(Invocation invocation, String uri) {
    return CommandContext.openStore(invocation, CommandContext.storeUri(invocation, uri));
  }

  static Copier copier(
      Invocation invocation, CommandContext context, Store from, Store to, boolean substitute) {
    Copier copier =
        new Copier(
            from, to, CommandContext.storeContext(invocation, true), context.reporter()::show);
    return substitute ? copier.substituting() : copier;
  }
}
