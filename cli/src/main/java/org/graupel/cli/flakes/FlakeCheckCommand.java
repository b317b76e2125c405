package org.graupel.cli.flakes;

import org.graupel.cli.flags.Flag;
import org.graupel.cli.flags.Usage;
import org.graupel.cli.frame.Command;
import org.graupel.cli.frame.Invocation;
import org.graupel.cli.workbench.FlakeBench;
import org.graupel.cli.workbench.Installables;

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
    String reference = FlakeBench.operand(invocation);
    boolean builds = !invocation.arguments().has(NO_BUILD);
    try (FlakeBench bench =
        FlakeBench.of(
            builds ? invocation : FlakeShowCommand.withoutBuilds(invocation), reference)) {
      OutputChecker checker = new OutputChecker(bench);
      checker.check(bench.locked(reference).outputs());
      if (builds) {
        checker.build();
      }
      checker.finish();
    }
  }
}
