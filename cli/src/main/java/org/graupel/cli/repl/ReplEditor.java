package org.graupel.cli.repl;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOError;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.graupel.api.Graupel;
import org.graupel.cli.command.Completions;
import org.graupel.cli.command.ExitException;
import org.graupel.cli.command.Invocation;
import org.graupel.cli.process.ProcessEnvironment;
import org.graupel.cli.process.SignalHandler;
import org.jline.reader.Candidate;
import org.jline.reader.CompletingParsedLine;
import org.jline.reader.EOFError;
import org.jline.reader.EndOfFileException;
import org.jline.reader.LineReader;
import org.jline.reader.LineReaderBuilder;
import org.jline.reader.ParsedLine;
import org.jline.reader.Parser;
import org.jline.reader.UserInterruptException;
import org.jline.terminal.Terminal.Signal;
import org.jline.terminal.TerminalBuilder;

/** The REPL on a terminal, with editing, history and completion. No other class loads JLine. */
final class ReplEditor implements Parser {
  private static final Pattern FILE_COMMAND = Pattern.compile("\\s*:(l|lf|load|load-flake)\\s.*");
  private static final Pattern WORD =
      Pattern.compile("(^:[\\w?-]*|(?<![\\w'./~+-])[\\w'./~+-]*+)$");

  private final Invocation invocation;
  private final Repl repl;
  private final ReplScope scope;

  private ReplEditor(Invocation invocation, Repl repl, ReplScope scope) {
    this.invocation = invocation;
    this.repl = repl;
    this.scope = scope;
  }

  static Repl.Outcome converse(Invocation invocation, Repl repl, ReplScope scope)
      throws IOException {
    // This provider calls stty, and so needs no native code.
    try (var device =
        TerminalBuilder.builder()
            .system(true)
            .provider("exec")
            .encoding(UTF_8)
            .graphemeCluster(false)
            .build()) {
      ReplEditor editor = new ReplEditor(invocation, repl, scope);
      Thread thread = Thread.currentThread();
      device.handle(Signal.INT, _ -> thread.interrupt());
      return editor.loop(
          LineReaderBuilder.builder()
              .terminal(device)
              .parser(editor)
              .completer((_, line, candidates) -> editor.complete(line, candidates))
              .variable(LineReader.HISTORY_FILE, editor.history())
              .variable(LineReader.SECONDARY_PROMPT_PATTERN, "        > ")
              .option(LineReader.Option.DISABLE_EVENT_EXPANSION, true)
              .option(LineReader.Option.INSERT_TAB, false)
              .option(LineReader.Option.COMPLETE_MATCHER_TYPO, false)
              .build());
    }
  }

  private Repl.Outcome loop(LineReader reader) {
    invocation
        .terminal()
        .println(
            "Graupel "
                + Graupel.version()
                + ", like Nix "
                + Graupel.nixVersion()
                + ". Type :? for help.\n");
    Repl.Outcome outcome = Repl.Outcome.DONE;
    while (!outcome.ends()) {
      // SIGTERM and SIGHUP interrupt the thread too, and must not lead to another prompt.
      if (SignalHandler.isEnding()) {
        throw new ExitException(1);
      }
      try {
        var _ = Thread.interrupted();
        outcome = repl.enter(reader.readLine("nix-repl> "));
      } catch (UserInterruptException _) {
        // Ctrl-C drops what has been typed.
      } catch (EndOfFileException | IOError _) {
        outcome = Repl.Outcome.QUIT;
      }
    }
    return outcome;
  }

  private Path history() {
    ProcessEnvironment process = invocation.process();
    String data = process.variable("XDG_DATA_HOME");
    return (data.isEmpty() ? process.home().resolve(".local/share") : process.path(data))
        .resolve("graupel/repl-history");
  }

  @Override
  public ParsedLine parse(String line, int cursor, ParseContext context) {
    if (context == ParseContext.ACCEPT_LINE && repl.isUnfinished(line)) {
      throw new EOFError(-1, -1, "the entry is unfinished");
    }
    Matcher word = WORD.matcher(line.substring(0, Math.min(cursor, line.length())));
    return new Typed(line, cursor, word.find() ? word.group() : "");
  }

  @Override
  public boolean isEscapeChar(char c) {
    return false;
  }

  private void complete(ParsedLine line, List<Candidate> candidates) {
    String word = line.word();
    List<String> found;
    if (word.startsWith(":")) {
      found = Repl.commands();
    } else if (word.contains("/") || FILE_COMMAND.matcher(line.line()).matches()) {
      found = Completions.files(invocation.process(), word);
    } else {
      found = scope.completions(word);
    }
    for (String each : found) {
      String shown = word.contains("/") ? each : each.substring(word.lastIndexOf('.') + 1);
      candidates.add(new Candidate(each, shown, null, null, null, null, word.startsWith(":")));
    }
  }

  /**
   * A parsed line for JLine. Only the word before the cursor matters, and nothing needs quoting.
   */
  private record Typed(String line, int cursor, String word) implements CompletingParsedLine {
    @Override
    public int wordCursor() {
      return word.length();
    }

    @Override
    public int wordIndex() {
      return 0;
    }

    @Override
    public List<String> words() {
      return List.of(word);
    }

    @Override
    public CharSequence escape(CharSequence candidate, boolean complete) {
      return candidate;
    }

    @Override
    public int rawWordCursor() {
      return word.length();
    }

    @Override
    public int rawWordLength() {
      return word.length();
    }
  }
}
