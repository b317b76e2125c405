package org.graupel.cli.flakes;

import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.graupel.api.FlakeCheck;
import org.graupel.cli.args.Flag;
import org.graupel.cli.args.Usage;
import org.graupel.cli.command.Command;
import org.graupel.cli.command.ErrorReporter;
import org.graupel.cli.command.ExitException;
import org.graupel.cli.command.Invocation;
import org.graupel.cli.context.CommandContext;
import org.graupel.cli.context.FlakeCommandContext;
import org.graupel.cli.context.Installables;
import org.graupel.cli.process.CommandException;
import org.graupel.cli.process.Terminal;
import org.graupel.store.BuildException;
import org.graupel.store.DerivedPath;
import org.graupel.store.StorePath;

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
      Terminal terminal = invocation.terminal();
      Printer printer = new Printer(flakes.invocation(), flakes.context(), new TreeMap<>());
      FlakeCheck check =
          flakes
              .locked(reference)
              .check(invocation.arguments().has(FlakeShowCommand.ALL_SYSTEMS), printer);
      if (builds) {
        List<DerivedPath> pending = check.pendingBuilds();
        terminal.log(Terminal.Level.INFO, "running " + pending.size() + " flake checks...");
        try {
          flakes.context().buildRunner().realise(pending);
        } catch (BuildException e) {
          printer.nameFailedChecks();
          throw e;
        }
      }
      if (!check.failures().isEmpty()) {
        throw new CommandException(
            check.failures().size() + " of the flake's outputs failed the check");
      }
      terminal.log(Terminal.Level.INFO, "all checks passed!");
      if (!check.omittedSystems().isEmpty()) {
        terminal.warn(
            "the outputs for other systems were not checked: "
                + String.join(", ", check.omittedSystems())
                + "\n'--all-systems' includes them.");
      }
    }
  }

  /** Prints the progress, and ends the command at the first failure unless it is to keep going. */
  private record Printer(
      Invocation invocation, CommandContext context, Map<String, StorePath> checks)
      implements FlakeCheck.Listener {
    @Override
    public void checkingOutput(String name) {
      info("checking flake output '" + name + "'...");
    }

    @Override
    public void checkingDerivation(String attributePath) {
      info("checking derivation " + attributePath + "...");
    }

    @Override
    public void evaluated(String attributePath, StorePath derivation) {
      info("derivation evaluated to " + context.print(derivation));
      if (attributePath.startsWith("checks." + context.engine().system() + ".")) {
        checks.put(attributePath, derivation);
      }
    }

    /** With {@code keep-going}, every check that is still unbuilt has failed. */
    void nameFailedChecks() {
      if (invocation.settings().flag("keep-going", false)) {
        checks.forEach(
            (name, derivation) -> {
              if (context
                  .engine()
                  .plan(List.of(new DerivedPath.Built(derivation, Set.of())))
                  .builds()
                  .contains(derivation)) {
                invocation.terminal().log(Terminal.Level.ERROR, "the check '" + name + "' failed");
              }
            });
      }
    }

    @Override
    public void failed(FlakeCheck.Failure failure) {
      invocation
          .terminal()
          .log(Terminal.Level.ERROR, "while checking '" + failure.attributePath() + "':");
      ErrorReporter errors = new ErrorReporter(invocation.terminal());
      errors.setDetail(invocation.settings().flag("show-trace", false), false);
      int status = errors.report(failure.error());
      if (!invocation.settings().flag("keep-going", false)) {
        throw new ExitException(status);
      }
    }

    private void info(String line) {
      invocation.terminal().log(Terminal.Level.INFO, line);
    }
  }
}
