package org.graupel.cli.repl;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import org.graupel.cli.args.Arguments;
import org.graupel.cli.args.Flag;
import org.graupel.cli.args.Usage;
import org.graupel.cli.command.Command;
import org.graupel.cli.command.ExitException;
import org.graupel.cli.command.Invocation;
import org.graupel.cli.context.CommandContext;
import org.graupel.cli.context.EvalFlags;
import org.graupel.cli.context.FlakeFlags;
import org.graupel.cli.context.Installables;
import org.graupel.cli.output.ConsoleReporter;
import org.graupel.cli.process.ByteStrings;
import org.graupel.store.StoreException;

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
      Repl repl = new Repl(invocation, context, scope);
      if (invocation.terminal().canPrompt() && invocation.terminal().interactive()) {
        ReplEditor.converse(invocation, repl, scope);
      } else {
        follow(invocation, repl);
      }
    } catch (IOException e) {
      throw StoreException.of("reading standard input", e);
    }
  }

  /** Without a terminal there are no prompts, and Ctrl-C ends the command. */
  private static void follow(Invocation invocation, Repl repl) throws IOException {
    // ISO 8859-1 maps every byte to a character, so invalid UTF-8 survives.
    BufferedReader input =
        new BufferedReader(new InputStreamReader(invocation.process().openInput(), ISO_8859_1));
    String entry = "";
    for (String line = input.readLine(); line != null; line = input.readLine()) {
      entry += (entry.isEmpty() ? "" : "\n") + ByteStrings.decode(line.getBytes(ISO_8859_1));
      if (!repl.isUnfinished(entry)) {
        Repl.Outcome outcome = repl.enter(entry);
        if (outcome == Repl.Outcome.INTERRUPTED) {
          throw new ExitException(1);
        } else if (outcome == Repl.Outcome.QUIT) {
          return;
        }
        entry = "";
      }
    }
    repl.enter(entry);
  }
}
