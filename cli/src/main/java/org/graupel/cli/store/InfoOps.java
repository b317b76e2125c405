package org.graupel.cli.store;

import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import java.util.Map;
import org.graupel.cli.args.Flag;
import org.graupel.cli.context.LegacyOperation;
import org.graupel.cli.context.StoreCommandContext;
import org.graupel.cli.process.ByteStrings;
import org.graupel.cli.process.CommandException;
import org.graupel.store.Bytes;
import org.graupel.store.Derivation;
import org.graupel.store.LogStore;
import org.graupel.store.StorePath;
import org.graupel.store.Stores;

/** The operations of {@code nix-store} that print one fact and change nothing. */
final class InfoOps {
  private static final Flag PRINT_INVALID =
      Flag.of("--print-invalid", "Print invalid paths, and succeed");

  private InfoOps() {}

  static List<LegacyOperation> operations() {
    return List.of(
        LegacyOperation.of("--read-log -l", "Print the log of a build", InfoOps::readLog),
        LegacyOperation.of(
            "--print-env", "Print a derivation's variables for a shell", InfoOps::printEnvironment),
        LegacyOperation.of(
            "--check-validity",
            "Fail if a path is not valid",
            InfoOps::checkValidity,
            PRINT_INVALID));
  }

  private static void readLog(StoreCommandContext command) throws IOException {
    for (StorePath path : command.paths()) {
      printLog(command, path);
    }
  }

  /** Prints the log of a derivation, or of the one that built a path. */
  static void printLog(StoreCommandContext command, StorePath path) throws IOException {
    LogStore logs = command.require(LogStore.class, "keep logs");
    StorePath derivation = Stores.loggedAs(command.store(), path).orElse(null);
    try (InputStream log = derivation == null ? null : logs.readLog(derivation).orElse(null)) {
      if (log == null) {
        throw new CommandException(
            "build log of derivation '" + command.print(path) + "' is not available");
      }
      log.transferTo(command.results());
    }
  }

  private static void printEnvironment(StoreCommandContext command) throws IOException {
    Derivation derivation =
        Stores.readDerivation(
            command.store(), command.path(command.exactly("DERIVATION").getFirst()));
    for (Map.Entry<Bytes, Bytes> variable : derivation.env().entrySet()) {
      // Names are quoted too: a shell evaluates this output, and a derivation may use any text as
      // a name.
      String name = variable.getKey().toText();
      String word = name.matches("[\\w.+-]+") ? name : ByteStrings.quoted(name);
      command.println(
          "export "
              + word
              + "; "
              + word
              + "="
              + ByteStrings.quoted(variable.getValue().toText())
              + "\n");
    }
    command.println(
        "export _args; _args="
            + ByteStrings.quoted(
                String.join(" ", derivation.args().stream().map(Bytes::toText).toList())));
  }

  private static void checkValidity(StoreCommandContext command) throws IOException {
    for (StorePath path : command.paths()) {
      if (!command.has(PRINT_INVALID)) {
        command.info(path);
      } else if (!command.store().isValid(path)) {
        command.println(path);
      }
    }
  }
}
