package org.graupel.cli.inspect;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.StringJoiner;
import java.util.TreeSet;
import org.graupel.api.Value;
import org.graupel.cli.args.Flag;
import org.graupel.cli.args.Usage;
import org.graupel.cli.command.Command;
import org.graupel.cli.command.Invocation;
import org.graupel.cli.context.CommandContext;
import org.graupel.cli.context.Installables;
import org.graupel.cli.context.JsonOutput;
import org.graupel.cli.context.StorePathArgs;
import org.graupel.cli.process.ByteStrings;
import org.graupel.cli.process.CommandException;
import org.graupel.store.Bytes;
import org.graupel.store.DerivedPath;
import org.graupel.store.Realisation;
import org.graupel.store.StorePath;

/** {@code graupel realisation info}. */
public final class RealisationInfoCommand implements Command {
  @Override
  public Usage usage() {
    return new Usage(
        "[INSTALLABLE[^OUTPUTS]...]",
        """
        Builds derivations, and prints the id and the path of each output. It needs the experimental
        feature ca-derivations.
        """,
        Installables.groups(
            Usage.Group.of(
                "Flags",
                JsonOutput.JSON,
                JsonOutput.PRETTY,
                JsonOutput.NO_PRETTY,
                StorePathArgs.ALL,
                StorePathArgs.DERIVATION,
                StorePathArgs.STDIN,
                Flag.unsupported("--recursive -r"))),
        "graupel realisation info --file . hello");
  }

  @Override
  public void run(Invocation invocation) throws InterruptedException {
    if (!ByteStrings.words(invocation.settings().text("experimental-features", ""))
        .contains("ca-derivations")) {
      throw new CommandException(
          "experimental Nix feature 'ca-derivations' is disabled; add '--extra-experimental-features ca-derivations' to enable it");
    }
    List<String> operands = invocation.arguments().operands();
    try (Installables installables =
        new Installables(invocation, false, operands.isEmpty() ? List.of(".") : operands)) {
      CommandContext context = installables.context();
      List<DerivedPath> wanted = new ArrayList<>();
      Set<StorePath> others =
          new TreeSet<>(
              StorePathArgs.of(invocation, operands, installables, context.store(), wanted));
      List<String> lines = new ArrayList<>();
      StringJoiner json = new StringJoiner(",", "[", "]");
      for (Realisation found :
          StorePathArgs.realisations(invocation, context, context.store(), wanted)) {
        others.remove(found.path());
        lines.add(found.id() + " " + context.print(found.path()));
        json.add(found.toJson());
      }
      for (StorePath path : others) {
        lines.add(context.print(path));
        json.add(
            context
                .evaluation()
                .value(Map.of("opaquePath", context.print(path)))
                .print(Value.Format.JSON)
                .toText());
      }
      if (invocation.arguments().has(JsonOutput.JSON)) {
        JsonOutput.print(invocation, Bytes.utf8(json.toString()));
      } else {
        lines.forEach(invocation.terminal()::println);
      }
    }
  }
}
