package org.graupel.cli.repl;

import org.graupel.cli.args.Arguments;
import org.graupel.cli.args.Flag;
import org.graupel.cli.args.Usage;
import org.graupel.cli.command.Command;
import org.graupel.cli.command.Invocation;
import org.graupel.cli.context.CommandContext;
import org.graupel.cli.context.EvalFlags;
import org.graupel.cli.context.FlakeFlags;
import org.graupel.cli.context.Installables;
import org.graupel.cli.output.ConsoleReporter;

/** {@code graupel repl}. */
public final class ReplCommand implements Command {
  @Override
  public Usage usage() {
    return new Usage(
        "[FLAKE | ATTRIBUTE]...",
        """
        Evaluates what you type. The attributes of each operand become variables. Tab completes
        attribute paths, Ctrl-C stops an evaluation or a build, and :? lists the commands.
        """,
        Installables.groups(Usage.Group.of("Flags", Flag.unsupported("--stdin"))),
        """
        graupel repl --file '<nixpkgs>'
        graupel repl .
        echo ':t builtins.map' | graupel repl
        """);
  }

  @Override
  public void run(Invocation given) {
    Invocation invocation = given.with("extra-experimental-features", "flakes");
    Arguments arguments = invocation.arguments();
    arguments.exclude(Installables.FILE, Installables.EXPR);
    if (arguments.has(FlakeFlags.NO_REGISTRIES)) {
      invocation = invocation.with("use-registries", "false");
    }
    CommandContext.Mode mode =
        new CommandContext.Mode(
            invocation.settings().flag("pure-eval", false) && !arguments.has(EvalFlags.IMPURE),
            false,
            ConsoleReporter.Style.of(arguments, ConsoleReporter.Style.HIDDEN));
    try (CommandContext context = CommandContext.open(invocation, mode)) {
      ReplScope scope = new ReplScope(invocation, context);
      scope.loadOperands();
      Repl.clearStatus(context);
      new ReplInput(invocation).converse(new Repl(invocation, context, scope, null), scope);
    }
  }
}
