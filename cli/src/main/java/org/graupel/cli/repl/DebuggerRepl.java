package org.graupel.cli.repl;

import java.util.function.Consumer;
import org.graupel.api.Suspension;
import org.graupel.cli.command.ErrorReporter;
import org.graupel.cli.command.ExitException;
import org.graupel.cli.command.Invocation;
import org.graupel.cli.context.CommandContext;
import org.graupel.cli.context.DebuggerFrontEnd;
import org.graupel.cli.process.Terminal;

/** Opens the REPL in the frame where an evaluation has stopped. */
public final class DebuggerRepl implements DebuggerFrontEnd {
  public DebuggerRepl() {}

  @Override
  public Consumer<Suspension> open(Invocation invocation, CommandContext context) {
    return new Consumer<>() {
      private final ReplInput input = new ReplInput(invocation);
      private boolean quit;

      @Override
      public void accept(Suspension suspension) {
        if (!quit) {
          quit = converse(invocation, context, input, suspension) == Repl.Outcome.QUIT;
          if (quit && suspension.error().isEmpty()) {
            throw new ExitException(0);
          }
        }
      }
    };
  }

  private static Repl.Outcome converse(
      Invocation invocation, CommandContext context, ReplInput input, Suspension suspension) {
    Terminal terminal = invocation.terminal();
    Repl.clearStatus(context);
    suspension
        .error()
        .ifPresentOrElse(
            new ErrorReporter(terminal)::report,
            () ->
                terminal.log(
                    Terminal.Level.NOTICE,
                    "info: breakpoint reached at " + suspension.frames().getFirst().position()));
    ReplScope scope = new ReplScope(invocation, context);
    return input.converse(
        new Repl(invocation, context, scope, new DebuggerCommands(terminal, suspension, scope)),
        scope);
  }
}
