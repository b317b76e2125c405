package org.graupel.cli.inspect;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.List;
import org.graupel.cli.args.Usage;
import org.graupel.cli.args.UsageException;
import org.graupel.cli.command.Command;
import org.graupel.cli.command.Invocation;
import org.graupel.cli.context.CommandContext;
import org.graupel.cli.context.Installables;
import org.graupel.cli.process.ByteStrings;
import org.graupel.cli.process.CommandException;
import org.graupel.cli.process.Terminal;
import org.graupel.store.DerivedPath;
import org.graupel.store.LogStore;
import org.graupel.store.Store;
import org.graupel.store.StoreException;
import org.graupel.store.StorePath;
import org.graupel.store.Stores;

/** {@code graupel log}. */
public final class LogCommand implements Command {
  @Override
  public Usage usage() {
    return new Usage(
        "[PATH | ATTRIBUTE]",
        "Prints the log that the store or a substituter has kept of a build, whether or not that succeeded.",
        Installables.groups(),
        """
        graupel log ./result
        graupel log --file . hello
        """);
  }

  @Override
  public void run(Invocation invocation) {
    List<String> given = invocation.arguments().operands();
    if (given.size() > 1) {
      throw new UsageException("unexpected argument '" + given.get(1) + "'");
    }
    List<String> operands = given.isEmpty() ? List.of(".") : given;
    try (Installables installables = new Installables(invocation, false, operands)) {
      for (DerivedPath path : installables.derivedPaths(operands.getFirst())) {
        print(invocation, installables.context().store(), path);
      }
    }
  }

  /** Prints the log from the store, or else from the first substituter that has it. */
  public static void print(Invocation invocation, Store store, DerivedPath path) {
    if (printFrom(store, invocation.terminal(), path)) {
      return;
    }
    String substituters =
        invocation.settings().flag("substitute", true)
            ? CommandContext.effectiveSettings(invocation).getOrDefault("substituters", "")
            : "";
    for (String uri : ByteStrings.words(substituters)) {
      try (Store other =
          CommandContext.openStore(invocation, CommandContext.storeUri(invocation, uri))) {
        if (printFrom(other, invocation.terminal(), path)) {
          return;
        }
      } catch (StoreException e) {
        invocation.terminal().warn(requireNonNull(e.getMessage()));
      }
    }
    throw new CommandException(
        "build log of '" + path.print(store.directory()) + "' is not available");
  }

  private static boolean printFrom(Store store, Terminal terminal, DerivedPath path) {
    StorePath named =
        path instanceof DerivedPath.Built built
            ? built.derivation()
            : ((DerivedPath.Opaque) path).path();
    StorePath derivation = Stores.loggedAs(store, named).orElse(null);
    LogStore logs = store.capability(LogStore.class).orElse(null);
    try (InputStream log =
        logs == null || derivation == null ? null : logs.readLog(derivation).orElse(null)) {
      if (log != null) {
        try (OutputStream results = terminal.openResults()) {
          log.transferTo(results);
        }
      }
      return log != null;
    } catch (IOException e) {
      throw StoreException.of("reading a build log", e);
    }
  }
}
