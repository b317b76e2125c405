package org.graupel.cli;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.graupel.api.Installable;
import org.graupel.api.NixConf;
import org.graupel.api.NixException;
import org.graupel.api.Value;
import org.graupel.cli.args.Arguments;
import org.graupel.cli.args.Flag;
import org.graupel.cli.args.SettingFlags;
import org.graupel.cli.args.Usage;
import org.graupel.cli.command.Completions;
import org.graupel.cli.command.Invocation;
import org.graupel.cli.context.CommandContext;
import org.graupel.cli.context.EvalFlags;
import org.graupel.cli.context.Installables;
import org.graupel.cli.flakes.FlakeLockCommand;
import org.graupel.cli.output.ConsoleReporter;
import org.graupel.cli.process.ByteStrings;
import org.graupel.cli.process.CommandException;
import org.graupel.cli.process.ProcessEnvironment;
import org.graupel.cli.process.Terminal;
import org.graupel.store.StoreException;

/**
 * Implements Nix's completion protocol, so Nix's own completion scripts work too. {@code
 * NIX_GET_COMPLETIONS} holds the number of the word to complete. The output is the kind of
 * completion, and then one line for each candidate.
 */
record ShellCompletion(ProcessEnvironment process, Terminal terminal) {
  static final String VARIABLE = "NIX_GET_COMPLETIONS";

  void answer(List<String> words) {
    String number = process.variable(VARIABLE);
    int count = number.matches("[0-9]{1,6}") ? Integer.parseInt(number) : 0;
    if (count < 1 || count > words.size()) {
      throw new CommandException(
          VARIABLE + " must be the number of an argument, not '" + number + "'");
    }
    terminal.setVerbosity(-Terminal.Level.INFO.number());
    try {
      complete(
          new ArrayList<>(words.subList(0, count - 1)),
          words.get(count - 1),
          words.subList(count, words.size()));
    } catch (CommandException | NixException | StoreException e) {
      // A command line with an error has no completions.
      terminal.println(words.get(count - 1).contains("#") ? "attrs" : "normal");
    }
  }

  private void complete(List<String> before, String start, List<String> after) {
    String name = "";
    while (Commands.find(name.strip()).isEmpty()) {
      int at = Arguments.firstOperand(Commands.usage(""), before);
      if (at == before.size()) {
        offer(
            "normal",
            start,
            start.startsWith("-")
                ? flags(Commands.usage(""), start)
                : Commands.following(name.strip()).stream());
        return;
      }
      name += before.remove(at) + " ";
    }
    Commands command = Commands.named(name.strip());
    Usage usage = command.load().usage();
    Flag last =
        before.isEmpty()
            ? null
            : usage.flags().get(before.getLast().replaceFirst("^-[a-zA-Z]+A$", "-A"));
    boolean isValue = last != null && !last.labels().isEmpty();
    if (start.startsWith("-") && !isValue) {
      offer("normal", start, flags(usage, start));
    } else if (last != null && last.name().equals("--option")) {
      offer("normal", start, NixConf.names().stream());
    } else if (last != null && last.name().matches("--(override|update)-input")) {
      List<String> others = new ArrayList<>(before.subList(0, before.size() - 1));
      others.addAll(after.subList(Math.min(after.size(), last.labels().size() - 1), after.size()));
      offer("normal", start, inputs(command, usage, others));
    } else if (!isValue && command == Commands.FLAKE_UPDATE) {
      offer("normal", start, inputs(command, usage, before));
    } else if (last != null && last.name().equals("--attr")) {
      offer("attrs", start, attributes(usage, before.subList(0, before.size() - 1), start));
    } else if (!isValue
        && usage.flags().containsValue(Installables.FILE)
        && (start.contains("#")
            || !Collections.disjoint(before, List.of("-f", "--file", "--expr")))) {
      offer("attrs", start, attributes(usage, before, start));
    } else {
      offer(
          "filenames",
          start,
          Completions.files(process, start).stream().map(file -> file.replaceFirst("/$", "")));
    }
  }

  /**
   * There are over a hundred settings, so they are offered only once three letters have been typed.
   */
  private static Stream<String> flags(Usage usage, String start) {
    return Stream.concat(
        usage.flags().entrySet().stream()
            .filter(entry -> !entry.getValue().help().isEmpty())
            .map(entry -> entry.getKey() + "\t" + entry.getValue().help()),
        NixConf.names().stream()
            .map(name -> "--" + name)
            .filter(name -> start.length() > 4 && !usage.flags().containsKey(name)));
  }

  /**
   * Completes attribute paths. This must not write a lock file, build anything or wait for the
   * network.
   */
  private Stream<String> attributes(Usage usage, List<String> before, String start) {
    Invocation invocation = invocation(usage, before);
    Arguments arguments = invocation.arguments();
    String flake = start.substring(0, start.indexOf('#') + 1);
    String path = start.substring(flake.length());
    String parent = path.substring(0, Math.max(0, path.lastIndexOf('.')));
    try (CommandContext context = open(invocation)) {
      Map<String, Object> given = EvalFlags.functionArguments(invocation, context);
      List<String> found = new ArrayList<>();
      for (Supplier<Value> root : roots(arguments, context, flake)) {
        found.addAll(
            Completions.attributes(
                () -> root.get().select(parent, given).withArguments(given), path));
      }
      return found.stream().map(each -> flake + each);
    }
  }

  /** The names of the inputs of the flakes on a command line. */
  private Stream<String> inputs(Commands command, Usage usage, List<String> words) {
    Invocation invocation = invocation(usage, words);
    List<String> flakes =
        command == Commands.FLAKE_UPDATE
            ? invocation.arguments().values(FlakeLockCommand.FLAKE)
            : invocation.arguments().operands();
    try (CommandContext context = open(invocation)) {
      List<String> names = new ArrayList<>();
      for (String flake : flakes.isEmpty() ? List.of(".") : flakes) {
        names.addAll(
            context.evaluation().flake(expanded(Installable.flakeReference(flake))).inputNames());
      }
      return names.stream();
    }
  }

  /** A shell passes the words that are still being typed without expanding them. */
  private String expanded(String flake) {
    return flake.startsWith("~/") ? ByteStrings.of(process.home()) + flake.substring(1) : flake;
  }

  private Invocation invocation(Usage usage, List<String> words) {
    Arguments arguments =
        Arguments.parse(usage, Stream.concat(Stream.of("--offline"), words.stream()).toList());
    return new Invocation(
            arguments,
            SettingFlags.load(process, arguments.settings(), terminal),
            process,
            terminal)
        .with("extra-experimental-features", "flakes")
        .with("allow-import-from-derivation", "false");
  }

  private static CommandContext open(Invocation invocation) {
    return CommandContext.open(
        invocation, new CommandContext.Mode(false, true, ConsoleReporter.Style.HIDDEN));
  }

  private List<Supplier<Value>> roots(Arguments arguments, CommandContext context, String flake) {
    if (!flake.isEmpty()) {
      Value outputs =
          context.evaluation().flake(expanded(flake.substring(0, flake.length() - 1))).outputs();
      String system = "." + context.engine().system();
      return Stream.of(
              "",
              "packages" + system,
              "legacyPackages" + system,
              "apps" + system,
              "devShells" + system)
          .<Supplier<Value>>map(path -> () -> outputs.select(path))
          .toList();
    }
    String operand = arguments.operands().stream().findFirst().orElse(".");
    return List.of(
        () ->
            arguments.has(Installables.EXPR)
                ? context.expression(arguments.value(Installables.EXPR).orElse(operand))
                : context.file(arguments.value(Installables.FILE).orElse(operand)));
  }

  private void offer(String kind, String start, Stream<String> candidates) {
    terminal.println(
        Stream.concat(
                Stream.of(kind),
                candidates
                    .filter(each -> each.startsWith(start))
                    .distinct()
                    .sorted()
                    .map(each -> each.contains("\t") ? each : each + "\t"))
            .collect(Collectors.joining("\n")));
  }
}
