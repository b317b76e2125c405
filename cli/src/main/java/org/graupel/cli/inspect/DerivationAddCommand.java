package org.graupel.cli.inspect;

import java.util.List;
import org.graupel.cli.args.Flag;
import org.graupel.cli.args.Usage;
import org.graupel.cli.command.Command;
import org.graupel.cli.command.CommonFlags;
import org.graupel.cli.command.Invocation;
import org.graupel.cli.context.CommandContext;
import org.graupel.cli.output.ConsoleReporter;
import org.graupel.store.Bytes;
import org.graupel.store.StoreObject;

/** {@code graupel derivation add}. */
public final class DerivationAddCommand implements Command {
  private static final Flag DRY_RUN = Flag.of("--dry-run", "Only print the path");

  @Override
  public Usage usage() {
    return new Usage(
        "",
        """
        Adds the derivation whose JSON is on standard input, and prints its path. The JSON is one
        entry of what 'derivation show' prints, and may leave the output paths out.
        """,
        List.of(Usage.Group.of("Flags", DRY_RUN), CommonFlags.GROUP),
        "graupel derivation add < hello.json");
  }

  @Override
  public void run(Invocation invocation) {
    invocation.arguments().exactly();
    Bytes json = Bytes.unsafeWrap(invocation.process().readInput());
    try (CommandContext context =
        CommandContext.open(
            invocation, new CommandContext.Mode(true, false, ConsoleReporter.Style.HIDDEN))) {
      StoreObject file =
          StoreObject.derivation(
              context.store().directory(), context.evaluation().parseDerivation(json));
      if (!invocation.arguments().has(DRY_RUN)) {
        context.store().add(List.of(file));
      }
      invocation.terminal().println(context.print(file.path()));
    }
  }
}
