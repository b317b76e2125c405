package org.graupel.cli.store;

import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import org.graupel.api.Graupel;
import org.graupel.cli.args.Usage;
import org.graupel.cli.command.Command;
import org.graupel.cli.command.CommonFlags;
import org.graupel.cli.command.ExitException;
import org.graupel.cli.command.Invocation;
import org.graupel.cli.context.CommandContext;
import org.graupel.cli.output.ConsoleReporter;
import org.graupel.cli.process.Terminal;
import org.graupel.store.BuildStore;
import org.graupel.store.Store;
import org.graupel.store.Stores;

/** {@code graupel config check}. */
public final class ConfigCheckCommand implements Command {
  private static final int PROBLEM = 2;

  @Override
  public Usage usage() {
    return new Usage(
        "",
        "Checks that the store answers and can build, and says whether it trusts you.",
        List.of(CommonFlags.GROUP),
        "graupel config check --store daemon");
  }

  @Override
  public void run(Invocation invocation) throws InterruptedException {
    invocation.arguments().exactly();
    Consumer<String> say = line -> invocation.terminal().log(Terminal.Level.NOTICE, line);
    try (CommandContext context =
        CommandContext.open(
            invocation, new CommandContext.Mode(true, false, ConsoleReporter.Style.HIDDEN))) {
      Store store = context.store();
      Optional<Stores.Peer> peer = Stores.ping(store);
      say.accept("[PASS] The store '" + store.uri() + "' answers.");
      if (peer.isPresent()) {
        say.accept(
            peer.get().version().isEmpty()
                ? "[INFO] Its protocol doesn't have a notion of trusted user."
                : "[INFO] You are "
                    + (peer.get().trustsUs() ? "" : "not ")
                    + "trusted by its daemon.");
      } else if (store.capability(BuildStore.class).isPresent()) {
        Graupel.Status status = context.engine().status();
        say.accept(
            (status.sandbox() ? "[PASS] The sandbox works: " : "[FAIL] The sandbox does not work: ")
                + status.sandboxDetail());
        if (!status.sandbox()) {
          throw new ExitException(PROBLEM);
        }
      }
    }
  }
}
