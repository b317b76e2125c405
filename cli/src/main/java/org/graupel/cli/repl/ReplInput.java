package org.graupel.cli.repl;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import org.graupel.cli.command.ExitException;
import org.graupel.cli.command.Invocation;
import org.graupel.cli.process.ByteStrings;
import org.graupel.store.StoreException;
import org.jspecify.annotations.Nullable;

/**
 * Feeds a REPL from the terminal or a pipe. One instance serves all REPLs of a command, since it
 * reads ahead.
 */
final class ReplInput {
  private final Invocation invocation;
  private @Nullable BufferedReader pipe;

  ReplInput(Invocation invocation) {
    this.invocation = invocation;
  }

  /** Returns the outcome that ended it. The end of the input counts as {@code :quit}. */
  Repl.Outcome converse(Repl repl, ReplScope scope) {
    try {
      return invocation.terminal().canPrompt() && invocation.terminal().interactive()
          ? ReplEditor.converse(invocation, repl, scope)
          : follow(repl);
    } catch (IOException e) {
      throw StoreException.of("reading standard input", e);
    }
  }

  /** Without a terminal there are no prompts, and Ctrl-C ends the command. */
  private Repl.Outcome follow(Repl repl) throws IOException {
    if (pipe == null) {
      // ISO 8859-1 maps every byte to a character, so invalid UTF-8 survives.
      pipe =
          new BufferedReader(new InputStreamReader(invocation.process().openInput(), ISO_8859_1));
    }
    String entry = "";
    for (String line = pipe.readLine(); line != null; line = pipe.readLine()) {
      entry += (entry.isEmpty() ? "" : "\n") + ByteStrings.decode(line.getBytes(ISO_8859_1));
      if (!repl.isUnfinished(entry)) {
        Repl.Outcome outcome = repl.enter(entry);
        if (outcome == Repl.Outcome.INTERRUPTED) {
          throw new ExitException(1);
        } else if (outcome.ends()) {
          return outcome;
        }
        entry = "";
      }
    }
    repl.enter(entry);
    return Repl.Outcome.QUIT;
  }
}
