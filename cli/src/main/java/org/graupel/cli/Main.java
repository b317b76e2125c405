package org.graupel.cli;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import org.graupel.api.Graupel;
import org.graupel.api.NixConf;
import org.graupel.cli.args.Arguments;
import org.graupel.cli.args.ScriptHeader;
import org.graupel.cli.args.SettingFlags;
import org.graupel.cli.args.Usage;
import org.graupel.cli.args.UsageException;
import org.graupel.cli.command.Command;
import org.graupel.cli.command.CommonFlags;
import org.graupel.cli.command.ErrorReporter;
import org.graupel.cli.command.Invocation;
import org.graupel.cli.output.JsonLogFile;
import org.graupel.cli.process.ByteStrings;
import org.graupel.cli.process.ProcessEnvironment;
import org.graupel.cli.process.SignalHandler;
import org.graupel.cli.process.Terminal;
import org.jspecify.annotations.Nullable;

/** Runs the command that the arguments name. */
public final class Main {
  private final ProcessEnvironment process;
  private final Terminal terminal;
  private final ErrorReporter errors;
  private Path base;
  private @Nullable OutputStream jsonLog;

  private Main(ProcessEnvironment process, Terminal terminal) {
    this.process = process;
    this.terminal = terminal;
    this.errors = new ErrorReporter(terminal);
    this.base = process.folder();
  }

  public static void main(String[] decoded) {
    ProcessEnvironment process = ProcessEnvironment.current();
    Terminal terminal = Terminal.standard(process.environment());
    SignalHandler signals = SignalHandler.watch(terminal);
    signals.exit(run(ProcessEnvironment.arguments(decoded), process, terminal));
  }

  /** Runs one command line, and returns its exit status. */
  static int run(List<String> words, ProcessEnvironment process, Terminal terminal) {
    Main main = new Main(process, terminal);
    try {
      main.dispatch(words);
      return 0;
    } catch (InterruptedException | RuntimeException | Error e) {
      return main.errors.report(e);
    } finally {
      main.closeJsonLog();
    }
  }

  private void closeJsonLog() {
    terminal.copyJsonTo(null);
    try {
      if (jsonLog != null) {
        jsonLog.close();
      }
    } catch (IOException e) {
      terminal.warn("closing the JSON log failed: " + e.getMessage());
    }
  }

  private void dispatch(List<String> words) throws InterruptedException {
    if (words.size() == 2 && words.getFirst().equals(AotTraining.COMMAND)) {
      AotTraining.run(words.getLast(), process);
      return;
    }
    if (process.environment().containsKey(ShellCompletion.VARIABLE)) {
      new ShellCompletion(process, terminal).answer(words);
      return;
    }
    List<String> rest = new ArrayList<>(words);
    if (!words.isEmpty() && words.getFirst().contains("/")) {
      Path script = process.path(words.getFirst());
      ScriptHeader.read(script)
          .ifPresent(
              header -> {
                rest.addAll(0, header);
                base = requireNonNull(script.getParent());
              });
    }
    String name = "";
    do {
      int at =
          !rest.isEmpty() && !rest.getFirst().startsWith("-")
              ? 0
              : Arguments.firstOperand(Commands.usage(name), rest);
      if (at == rest.size()) {
        answerGroup(name, rest);
        return;
      }
      name = (name + " " + rest.remove(at)).strip();
      if (name.equals("help")) {
        rest.add(CommonFlags.HELP.name());
        name = "";
      }
    } while (!Commands.following(name).isEmpty());
    runCommand(
        Commands.named(name.equals("nix-build") && rest.contains("--run-env") ? "nix-shell" : name),
        rest);
  }

  /** Handles a command line that ends before it has named a whole command. */
  private void answerGroup(String group, List<String> flags) {
    Usage usage = Commands.usage(group);
    String title = ("graupel " + group).strip();
    errors.setCommand(title);
    if (!answer(Arguments.parse(usage, flags), usage, title)) {
      throw new UsageException(
          group.isEmpty()
              ? "no command given"
              : "'"
                  + group
                  + "' must be followed by one of: "
                  + String.join(", ", Commands.following(group)));
    }
  }

  private void runCommand(Commands name, List<String> words) throws InterruptedException {
    errors.setCommand(name.title());
    Command command = name.load();
    Usage usage = command.usage();
    Arguments arguments = Arguments.parse(usage, command.words(words, process));
    if (!answer(arguments, usage, name.title())) {
      terminal.setVerbosity(CommonFlags.verbosity(arguments));
      if (arguments.value(CommonFlags.LOG_FORMAT).equals(Optional.of("internal-json"))) {
        terminal.useJson();
      }
      NixConf settings = SettingFlags.load(process, arguments.settings(), terminal);
      errors.setDetail(settings.flag("show-trace", false), arguments.has(CommonFlags.DEBUG));
      String log = settings.text("json-log-path", "");
      if (!log.isEmpty()) {
        jsonLog = JsonLogFile.open(process.path(log));
        terminal.copyJsonTo(jsonLog);
      }
      command.run(new Invocation(arguments, settings, process, terminal, base));
    }
  }

  /** Handles {@code --help} or {@code --version}, and returns whether either was given. */
  private boolean answer(Arguments arguments, Usage usage, String title) {
    if (arguments.has(CommonFlags.HELP)) {
      terminal.println(usage.help(title));
    } else if (arguments.has(CommonFlags.VERSION)) {
      // Scripts parse the last word as the version of Nix.
      terminal.println(
          title + " (Graupel " + Graupel.version() + ", like Nix) " + Graupel.nixVersion());
      if (CommonFlags.verbosity(arguments) > 0) {
        terminal.println(
            "User configuration files: "
                + NixConf.userFiles(process.environment(), process.folder()).stream()
                    .map(ByteStrings::of)
                    .collect(Collectors.joining(":")));
      }
    } else {
      return false;
    }
    return true;
  }
}
