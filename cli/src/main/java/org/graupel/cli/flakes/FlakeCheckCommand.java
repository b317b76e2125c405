package org.graupel.cli.flakes;

import org.graupel.cli.args.Flag;
import org.graupel.cli.args.Usage;
import org.graupel.cli.command.Command;
import org.graupel.cli.command.Invocation;
import org.graupel.cli.context.FlakeCommandContext;
import org.graupel.cli.context.Installables;

/** {@code graupel flake check}. */
public final class FlakeCheckCommand implements Command {
  private static final Flag NO_BUILD = Flag.of("--no-build", "Only evaluate");

  @Override
  public Usage usage() {
    return new Usage(
        "[FLAKE]",
        "Checks that a flake's outputs evaluate and have their usual form, and builds its checks.",
        Installables.flakeGroups(Usage.Group.of("Flags", NO_BUILD, FlakeShowCommand.ALL_SYSTEMS)),
        """
        graupel flake check --keep-going
        graupel flake check --no-build --all-systems
        """);
  }

  @Override
  public void run(Invocation invocation) throws InterruptedException {
    String reference = FlakeCommandContext.operand(invocation);
    boolean builds = !invocation.arguments().has(NO_BUILD);
    try (FlakeCommandContext flakes =
        FlakeCommandContext.of(
            builds ? invocation : FlakeShowCommand.withoutBuilds(invocation), reference)) {
      OutputChecker checker = new OutputChecker(flakes);
      checker.check(flakes.locked(reference).outputs());
      if (builds) {
        checker.build();
      }
      checker.finish();
    }
  }
}
