package org.graupel.cli.flakes;

import java.util.List;
import org.graupel.api.Flake;
import org.graupel.cli.args.Flag;
import org.graupel.cli.args.Usage;
import org.graupel.cli.args.UsageException;
import org.graupel.cli.command.Command;
import org.graupel.cli.command.Invocation;
import org.graupel.cli.context.FlakeCommandContext;
import org.graupel.cli.context.FlakeFlags;
import org.graupel.cli.context.Installables;

/** {@code graupel flake lock}, and {@code graupel flake update}. */
public record FlakeLockCommand(boolean updates) implements Command {
  public static final Flag FLAKE = Flag.of("--flake FLAKE", "Update this flake, not '.'");

  @Override
  public Usage usage() {
    return updates
        ? new Usage(
            "[INPUT...]",
            "Locks the given inputs of a flake anew, or else all, and writes flake.lock.",
            Installables.flakeGroups(Usage.Group.of("Flags", FLAKE)),
            """
            graupel flake update
            graupel flake update nixpkgs tools/utils --commit-lock-file
            """)
        : new Usage(
            "[FLAKE]",
            "Adds to flake.lock the inputs that it lacks, and leaves the others as they are.",
            Installables.flakeGroups(),
            """
            graupel flake lock
            graupel flake lock --override-input tools ../tools
            """);
  }

  @Override
  public void run(Invocation invocation) {
    Flake.Locking locking =
        FlakeFlags.forWriting(
            invocation, updates ? Flake.Changes.WRITE_IF_LOCKED : Flake.Changes.WRITE);
    if (updates) {
      List<String> inputs = invocation.arguments().operands();
      locking = inputs.isEmpty() ? locking.updateAll() : locking;
      for (String input : inputs) {
        if (input.contains(".") || input.contains(":") || input.startsWith("/")) {
          throw new UsageException("'" + input + "' is no input; a flake goes after '--flake'");
        }
        locking = locking.update(input);
      }
    }
    String reference =
        updates
            ? invocation.arguments().value(FLAKE).orElse(".")
            : FlakeCommandContext.operand(invocation);
    try (FlakeCommandContext flakes =
        FlakeCommandContext.of(invocation.with("tarball-ttl", "0"), reference)) {
      flakes.fetch(reference).lock(locking);
    }
  }
}
