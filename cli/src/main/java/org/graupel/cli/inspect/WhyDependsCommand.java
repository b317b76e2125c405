package org.graupel.cli.inspect;

import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.graupel.cli.args.Flag;
import org.graupel.cli.args.Usage;
import org.graupel.cli.args.UsageException;
import org.graupel.cli.command.Command;
import org.graupel.cli.command.Invocation;
import org.graupel.cli.command.TreeNode;
import org.graupel.cli.context.Installables;
import org.graupel.cli.context.StorePathArgs;
import org.graupel.cli.process.Terminal;
import org.graupel.store.DependencyChains;
import org.graupel.store.Store;
import org.graupel.store.StorePath;
import org.graupel.store.Stores;

/** {@code graupel why-depends}. */
public final class WhyDependsCommand implements Command {
  private static final Flag ALL = Flag.of("--all -a", "Show every way, not only a shortest one");
  private static final Flag PRECISE =
      Flag.of("--precise", "Show the files that hold each reference");

  @Override
  public Usage usage() {
    return new Usage(
        "PACKAGE DEPENDENCY",
        "Builds a package, and shows the chain of references by which it needs another.",
        Installables.groups(Usage.Group.of("Flags", ALL, PRECISE, StorePathArgs.DERIVATION)),
        """
        graupel why-depends --file . hello zlib
        graupel why-depends --all --precise ./result /nix/store/…-zlib
        """);
  }

  @Override
  public void run(Invocation invocation) throws InterruptedException {
    List<String> operands = invocation.arguments().operands();
    if (operands.size() != 2) {
      throw new UsageException("expected PACKAGE DEPENDENCY");
    }
    try (Installables installables = new Installables(invocation, false, operands)) {
      Store store = installables.context().store();
      StorePath from =
          StorePathArgs.only(
              operands.getFirst(),
              StorePathArgs.of(invocation, operands.subList(0, 1), installables, store));
      // A content-addressed output that is not built has no path, so nothing refers to it.
      List<StorePath> to =
          StorePathArgs.unbuilt(invocation, operands.subList(1, 2), installables, store);
      DependencyChains chains =
          to.isEmpty()
              ? null
              : Stores.whyDepends(store, from, StorePathArgs.only(operands.getLast(), to));
      if (chains == null || chains.shortest().isEmpty()) {
        invocation
            .terminal()
            .log(
                Terminal.Level.ERROR,
                "'" + operands.getFirst() + "' does not depend on '" + operands.getLast() + "'");
        return;
      }
      invocation.terminal().println(store.directory().print(from));
      new TreePrinter(invocation, store, chains, new HashSet<>()).print(from, "");
    }
  }

  /** Prints the chains as a tree. A path that several chains share is expanded only once. */
  private record TreePrinter(
      Invocation invocation, Store store, DependencyChains chains, Set<StorePath> expanded) {
    void print(StorePath path, String margin) {
      if (!expanded.add(path)) {
        return;
      }
      Terminal terminal = invocation.terminal();
      boolean precise = invocation.arguments().has(PRECISE);
      int limit = invocation.arguments().has(ALL) ? Integer.MAX_VALUE : 1;
      List<StorePath> next = chains.next(path).stream().limit(limit).toList();
      for (StorePath other : next) {
        TreeNode node = new TreeNode(margin, other.equals(next.getLast()));
        if (precise) {
          String lead = node.start();
          for (DependencyChains.Mention mention : chains.mentions(path, other, limit)) {
            terminal.println(
                lead
                    + mention.file()
                    + (mention.symbolicLink()
                        ? " -> " + mention.text()
                        : ": …" + mention.text() + "…"));
            lead = node.below();
          }
        }
        terminal.println(
            (precise ? node.below() + "→ " : node.start()) + store.directory().print(other));
        print(other, node.below());
      }
    }
  }
}
