package org.graupel.cli.repl;

import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.graupel.cli.args.Usage;
import org.graupel.cli.command.CommonFlags;
import org.graupel.cli.command.ErrorReporter;
import org.graupel.cli.command.Invocation;
import org.graupel.cli.context.BuildRunner;
import org.graupel.cli.context.CommandContext;
import org.graupel.cli.inspect.LogCommand;
import org.graupel.cli.process.ByteStrings;
import org.graupel.cli.process.CommandException;
import org.graupel.cli.process.Terminal;
import org.graupel.store.DerivedPath;
import org.graupel.store.RealisedPath;
import org.jspecify.annotations.Nullable;

/** Executes the entries of the REPL, whether they come from a terminal or a pipe. */
final class Repl {
  enum Outcome {
    DONE,
    INTERRUPTED,
    QUIT,
    /** The suspended evaluation is to go on. */
    RESUME;

    boolean ends() {
      return this == QUIT || this == RESUME;
    }
  }

  /** The commands, with the names that Nix gives them. */
  private enum Verb {
    ADD(":a :add", "EXPR", "Make the attributes of a set variables"),
    BUILD(":b", "EXPR", "Build a derivation"),
    BUILD_AND_LINK(":bl", "EXPR", "Build it, and link its outputs as repl-result-OUTPUT"),
    LOAD(":l :load", "FILE", "Make the attributes of a file's value variables"),
    LOAD_FLAKE(":lf :load-flake", "FLAKE", "The same for a flake"),
    LOG(":log", "EXPR", "Print the log of a derivation's build"),
    PRINT(":p :print", "EXPR", "Print all of a value, and a string as it is"),
    QUIT(":q :quit", "", "Leave; so does Ctrl-D"),
    RELOAD(":r :reload", "", "Read all files again, and compute the variables anew"),
    TYPE(":t", "EXPR", "Print the type of a value"),
    TRACE(":te :trace-enable", "[BOOL]", "Switch between whole and short traces of errors"),
    HELP(":? :help", "", "Show this list");

    private final String spellings;
    private final String operand;
    private final String help;

    Verb(String spellings, String operand, String help) {
      this.spellings = spellings;
      this.operand = operand;
      this.help = help;
    }

    static Optional<Verb> named(String word) {
      return Stream.of(values())
          .filter(verb -> ByteStrings.words(verb.spellings).contains(word))
          .findAny();
    }
  }

  private static final String ONLY_IN_NIX = ":doc :e :edit :i :ll :last-loaded :sh :u";

  private final Invocation invocation;
  private final Terminal terminal;
  private final CommandContext context;
  private final ReplScope scope;
  private final @Nullable DebuggerCommands debugger;
  private boolean wholeTraces;

  Repl(
      Invocation invocation,
      CommandContext context,
      ReplScope scope,
      @Nullable DebuggerCommands debugger) {
    this.debugger = debugger;
    this.invocation = invocation;
    this.terminal = invocation.terminal();
    this.context = context;
    this.scope = scope;
    this.wholeTraces = invocation.settings().flag("show-trace", false);
  }

  static List<String> commands() {
    return Stream.of(Verb.values())
        .flatMap(verb -> ByteStrings.words(verb.spellings).stream())
        .toList();
  }

  /**
   * Whether an entry is incomplete Nix code, so that another line must be read. This evaluates
   * nothing.
   */
  boolean isUnfinished(String entry) {
    String text = entry.strip();
    if (!text.startsWith(":")) {
      return !isEmpty(text) && scope.isUnfinished(text);
    }
    return Verb.named(word(text)).filter(verb -> verb.operand.equals("EXPR")).isPresent()
        && !operand(text).isEmpty()
        && scope.isUnfinished(operand(text));
  }

  /**
   * Starts the evaluation and clears the status line. If tab completion started it later, the
   * status line would appear at the prompt.
   */
  static void clearStatus(CommandContext context) {
    var _ = context.evaluation();
    context.reporter().clearStatus();
  }

  /** Runs one entry, and reports its failure. */
  Outcome enter(String entry) {
    String text = entry.strip();
    if (isEmpty(text)) {
      return Outcome.DONE;
    } else if (Verb.named(word(text)).equals(Optional.of(Verb.QUIT))) {
      return Outcome.QUIT;
    }
    try {
      Optional<Outcome> debugged =
          debugger == null ? Optional.empty() : debugger.obey(word(text), operand(text));
      if (debugged.isPresent()) {
        return debugged.get();
      }
      context.reporter().evaluating();
      if (text.startsWith(":")) {
        obey(verb(word(text)), operand(text));
      } else if (ReplScope.isBinding(text)) {
        scope.bind(text);
      } else {
        show(ReplPrinter.outline(scope.expression(text)));
      }
    } catch (Terminal.ClosedPipe e) {
      throw e;
    } catch (InterruptedException | RuntimeException | OutOfMemoryError e) {
      boolean interrupted = ErrorReporter.isInterruption(e);
      ErrorReporter errors = new ErrorReporter(terminal);

      errors.setDetail(wholeTraces, invocation.arguments().has(CommonFlags.DEBUG));
      errors.report(e);
      if (interrupted) {
        return Outcome.INTERRUPTED;
      }
    } finally {
      clearStatus(context);
    }
    terminal.println("");
    return Outcome.DONE;
  }

  private void obey(Verb verb, String operand) throws InterruptedException {
    if (operand.isEmpty() && verb.operand.matches("[A-Z]+")) {
      throw new CommandException(
          "'" + word(verb.spellings) + "' must be followed by " + verb.operand);
    }
    switch (verb) {
      case ADD -> scope.add(operand);
      case BUILD, BUILD_AND_LINK -> build(derivation(operand), verb == Verb.BUILD_AND_LINK);
      case LOAD -> scope.load(operand);
      case LOAD_FLAKE -> scope.loadFlake(operand);
      case LOG -> LogCommand.print(invocation, context.store(), derivation(operand));
      case PRINT -> show(ReplPrinter.whole(scope.expression(operand)));
      case RELOAD -> scope.reload();
      case TYPE -> terminal.println(ReplPrinter.type(scope.expression(operand)));
      case TRACE -> {
        wholeTraces = operand.isEmpty() ? !wholeTraces : operand.equals("true");
        terminal.println((wholeTraces ? "" : "not ") + "showing error traces");
      }
      case HELP ->
          terminal.println(help() + (debugger == null ? "" : "\n" + DebuggerCommands.HELP));
      case QUIT -> {}
    }
  }

  /**
   * Prints a value. Its store paths are written first, since the user may paste them into another
   * command.
   */
  private void show(String text) {
    context.evaluation().writeAll();
    terminal.println(text);
  }

  private DerivedPath derivation(String expression) {
    return scope
        .expression(expression)
        .asPackage()
        .orElseThrow(() -> new CommandException("the expression does not evaluate to a derivation"))
        .request(Set.of());
  }

  private void build(DerivedPath request, boolean links) throws InterruptedException {
    BuildRunner buildRunner = context.buildRunner();
    RealisedPath result = buildRunner.realise(List.of(request)).getFirst();
    terminal.println("\nThis derivation produced the following outputs:");
    new TreeMap<>(result.outputs())
        .forEach(
            (name, path) -> {
              String link = "./repl-result-" + name;
              boolean linked = links && buildRunner.link(invocation.process().path(link), path);
              terminal.println("  " + (linked ? link : name) + " -> " + context.print(path));
            });
  }

  private static Verb verb(String word) {
    return Verb.named(word)
        .orElseThrow(
            () ->
                new CommandException(
                    ByteStrings.words(ONLY_IN_NIX).contains(word)
                        ? "Graupel does not support Nix's command '" + word + "'"
                        : "unknown command '" + word + "'; :? lists the commands"));
  }

  private static String help() {
    StringBuilder text = new StringBuilder(Usage.row("EXPR", "Print a value, one level deep"));
    text.append(Usage.row("NAME = EXPR", "Bind a variable"));
    for (Verb verb : Verb.values()) {
      text.append(Usage.row(verb.spellings.replace(" ", ", ") + " " + verb.operand, verb.help));
    }
    return text.toString().stripTrailing();
  }

  private static boolean isEmpty(String text) {
    return text.lines().map(String::strip).allMatch(line -> line.isEmpty() || line.startsWith("#"));
  }

  private static String word(String text) {
    return text.split("\\s", 2)[0];
  }

  private static String operand(String text) {
    return text.substring(word(text).length()).strip();
  }
}
