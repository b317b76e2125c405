package org.graupel.cli.inspect;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.List;
import java.util.Optional;
import org.graupel.cli.args.Usage;
import org.graupel.cli.args.UsageException;
import org.graupel.cli.command.Command;
import org.graupel.cli.command.Invocation;
import org.graupel.cli.context.Installables;
import org.graupel.cli.context.StorePathArgs;
import org.graupel.cli.process.CommandException;
import org.graupel.cli.process.Terminal;
import org.graupel.store.DerivedPath;
import org.graupel.store.LogStore;
import org.graupel.store.Store;
import org.graupel.store.StoreException;
import org.graupel.store.StorePath;

/** {@code graupel log}. */
public final class LogCommand implements Command {
  @Override
  public Usage usage() {
    return new Usage(
        "[PATH | ATTRIBUTE]",
        "Prints the log that the store has kept of a build, whether or not that succeeded.",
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
        print(invocation.terminal(), installables.context().store(), path);
      }
    }
  }

  public static void print(Terminal terminal, Store store, DerivedPath path) {
    StorePath derivation = StorePathArgs.derivation(store, path);
    Optional<LogStore> logs = store.capability(LogStore.class);
    try (OutputStream results = terminal.openResults();
        InputStream log = logs.isEmpty() ? null : logs.get().readLog(derivation).orElse(null)) {
      if (log == null) {
        throw new CommandException(
            "build log of '" + path.print(store.directory()) + "' is not available");
      }
      log.transferTo(results);
    } catch (IOException e) {
      throw StoreException.of("reading a build log", e);
    }
  }
}
