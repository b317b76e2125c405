package org.graupel.cli.repl;

import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.graupel.api.Suspension;
import org.graupel.api.Value;
import org.graupel.cli.args.Usage;
import org.graupel.cli.process.CommandException;
import org.graupel.cli.process.Terminal;

/** The REPL's commands for a suspended evaluation, with the names that Nix gives them. */
final class DebuggerCommands {
  static final String HELP =
      Usage.row(":env", "Show the variables of the frame")
          + Usage.row(":bt, :backtrace", "Show all frames")
          + Usage.row(":st [NUMBER]", "Show the frame, or change to another")
          + Usage.row(":c, :continue", "Go on, to the next error or builtins.break")
          + Usage.row(":s, :step", "Go on, to the next function, thunk or branch");

  private final Terminal terminal;
  private final Suspension suspension;
  private final ReplScope scope;
  private int current;

  DebuggerCommands(Terminal terminal, Suspension suspension, ReplScope scope) {
    this.terminal = terminal;
    this.suspension = suspension;
    this.scope = scope;
    scope.enter(frame());
  }

  private Suspension.Frame frame() {
    return suspension.frames().get(current);
  }

  /** Empty if the command is not one of these. */
  Optional<Repl.Outcome> obey(String command, String operand) {
    switch (command) {
      case ":c", ":continue" -> {
        return Optional.of(Repl.Outcome.RESUME);
      }
      case ":s", ":step" -> {
        suspension.step();
        return Optional.of(Repl.Outcome.RESUME);
      }
      case ":env" -> showVariables();
      case ":bt", ":backtrace" ->
          IntStream.range(0, suspension.frames().size()).forEach(this::showFrame);
      case ":st" -> {
        if (!operand.isEmpty()) {
          select(operand);
        }
        showFrame(current);
        showVariables();
      }
      case ":r", ":reload" ->
          throw new CommandException("files cannot be read again while their code is suspended");
      default -> {
        return Optional.empty();
      }
    }
    return Optional.of(Repl.Outcome.DONE);
  }

  private void select(String number) {
    int count = suspension.frames().size();
    if (!number.matches("[0-9]{1,9}") || Integer.parseInt(number) >= count) {
      throw new CommandException(
          "there is no frame '" + number + "'; they are numbered from 0 to " + (count - 1));
    }
    current = Integer.parseInt(number);
    scope.enter(frame());
  }

  private void showFrame(int index) {
    Suspension.Frame frame = suspension.frames().get(index);
    terminal.println(index + ": " + frame.name() + " at " + frame.position());
  }

  private void showVariables() {
    int level = 0;
    for (Map<String, Value> variables : frame().scopes()) {
      terminal.println(
          "Env level " + level++ + "\nstatic: " + String.join(" ", variables.keySet()) + "\n");
    }
    for (Value set : frame().withSets()) {
      terminal.println(
          "Env level " + level++ + "\nwith: " + String.join(" ", set.asMap().keySet()) + "\n");
    }
  }
}
