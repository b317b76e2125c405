package org.graupel.cli.packages;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.graupel.api.PackageWalk;
import org.graupel.api.Value;
import org.graupel.cli.args.Arguments;
import org.graupel.cli.args.Flag;
import org.graupel.cli.args.Usage;
import org.graupel.cli.args.UsageException;
import org.graupel.cli.command.Command;
import org.graupel.cli.command.Invocation;
import org.graupel.cli.command.Patterns;
import org.graupel.cli.context.Installables;
import org.graupel.cli.context.JsonOutput;
import org.graupel.cli.output.WalkProgress;
import org.graupel.cli.process.CommandException;

/** {@code graupel search}. */
public final class SearchCommand implements Command {
  private static final Flag EXCLUDE =
      Flag.of("--exclude -e REGEX", "Leave out the packages that match");
  private static final String BOLD = "\u001b[0;1m";
  private static final String GREEN = "\u001b[32;1m";
  private static final String PLAIN = "\u001b[0m";

  private record Summary(String pname, String version, String description) {}

  private final List<Pattern> wanted = new ArrayList<>();
  private final List<Pattern> unwanted = new ArrayList<>();
  private final Map<String, Map<String, String>> found = new HashMap<>();

  @Override
  public Usage usage() {
    return new Usage(
        "INSTALLABLE REGEX...",
        "Lists the packages whose attribute path, name or description matches each of the expressions.",
        Installables.groups(
            Usage.Group.of(
                "Flags", EXCLUDE, JsonOutput.JSON, JsonOutput.PRETTY, JsonOutput.NO_PRETTY)),
        """
        graupel search nixpkgs 'git|mercurial' --exclude python
        graupel search --file . '' ^
        """);
  }

  @Override
  public void run(Invocation given) {
    Arguments arguments = given.arguments();
    List<String> operands = arguments.operands();
    if (operands.size() < 2) {
      throw new UsageException(
          "expected an installable and at least one regular expression; '^' matches every package");
    }
    operands.stream().skip(1).map(SearchCommand::compile).forEach(wanted::add);
    arguments.values(EXCLUDE).stream().map(SearchCommand::compile).forEach(unwanted::add);
    Invocation invocation =
        given.withDefault("allow-import-from-derivation", "false").withDefault("jit", "false");
    String operand = operands.getFirst();
    try (Installables installables = new Installables(invocation, true, List.of(operand))) {
      if (installables.flake(operand).isEmpty()) {
        search(installables, "", () -> installables.called(installables.value(operand)));
      } else {
        for (String start : starts(installables, operand)) {
          search(
              installables,
              start,
              () -> installables.flake(operand).orElseThrow().outputs().select(start));
        }
      }
      if (arguments.has(JsonOutput.JSON)) {
        installables.context().endEvaluation();
        JsonOutput.printData(invocation, installables.context(), found);
      } else if (found.isEmpty()) {
        throw new CommandException("no results for the given search terms");
      }
    }
  }

  private static Pattern compile(String regex) {
    return Pattern.compile(Patterns.compile(regex).pattern(), Pattern.CASE_INSENSITIVE);
  }

  /** The attribute paths in a flake at which the search starts. */
  private static List<String> starts(Installables installables, String operand) {
    if (operand.matches("(?s)[^#]*#.+")) {
      return List.of(installables.attribute(operand).attributePath());
    }
    Value outputs = installables.flake(operand).orElseThrow().outputs();
    String system = installables.context().engine().system();
    List<String> starts =
        Stream.of("packages", "legacyPackages")
            .filter(set -> outputs.find(set).flatMap(systems -> systems.find(system)).isPresent())
            .map(set -> set + "." + system)
            .toList();
    if (starts.isEmpty()) {
      throw new CommandException(
          "flake '%s' does not provide attribute 'packages.%s' or 'legacyPackages.%s'"
              .formatted(operand, system, system));
    }
    return starts;
  }

  private void search(Installables installables, String start, Supplier<Value> root) {
    Invocation invocation = installables.invocation();
    List<String> prefix =
        start.isEmpty() ? List.of() : List.of(start.replace("\"", "").split("\\.", -1));
    PackageWalk walk =
        installables.walk(root).entering((path, set) -> enters(join(prefix, path), set));
    try (WalkProgress progress = new WalkProgress(invocation.terminal());
        Stream<PackageWalk.Result<Summary>> results =
            walk.map(
                (_, each) ->
                    new Summary(
                        each.baseName(),
                        each.version(),
                        each.metaText("description").orElse("").replace('\n', ' ')))) {
      results.forEach(
          result -> {
            progress.count(result);
            List<String> path = join(prefix, result.attributePath());
            if (result.value().isPresent()) {
              report(invocation, String.join(".", path), result.value().get());
            } else if (path.isEmpty() || !path.getFirst().equals("legacyPackages")) {
              // As in Nix, only a legacy package set may have attributes that fail.
              throw result.error().orElseThrow();
            }
          });
    }
  }

  private static List<String> join(List<String> prefix, List<String> path) {
    return Stream.concat(prefix.stream(), path.stream()).toList();
  }

  private static boolean enters(List<String> path, Value set) {
    boolean legacy = path.getFirst().equals("legacyPackages");
    return path.size() <= 2
        ? legacy || path.getFirst().equals("packages")
        : legacy && PackageWalk.isMarked(set);
  }

  private void report(Invocation invocation, String path, Summary summary) {
    Predicate<Pattern> matches =
        pattern ->
            Stream.of(path, summary.pname(), summary.description()).anyMatch(pattern.asPredicate());
    if (unwanted.stream().anyMatch(matches) || !wanted.stream().allMatch(matches)) {
      return;
    }
    if (!invocation.arguments().has(JsonOutput.JSON)) {
      invocation
          .terminal()
          .println(
              (found.isEmpty() ? "" : "\n")
                  + "* "
                  + BOLD
                  + highlight(path, BOLD)
                  + PLAIN
                  + (summary.version().isEmpty() ? "" : " (" + summary.version() + ")")
                  + (summary.description().isEmpty()
                      ? ""
                      : "\n  " + highlight(summary.description(), PLAIN)));
    }
    found.put(
        path,
        Map.of(
            "pname",
            summary.pname(),
            "version",
            summary.version(),
            "description",
            summary.description()));
  }

  /** Colours the matches, of which those that touch become one. */
  private String highlight(String text, String after) {
    List<MatchResult> matches =
        wanted.stream()
            .flatMap(pattern -> pattern.matcher(text).results())
            .sorted(Comparator.comparingInt(MatchResult::start))
            .toList();
    StringBuilder out = new StringBuilder();
    int copied = 0;
    for (int i = 0; i < matches.size(); ) {
      int start = matches.get(i).start();
      int end = start;
      for (; i < matches.size() && matches.get(i).start() <= end; i++) {
        end = Math.max(end, matches.get(i).end());
      }
      out.append(text, copied, start).append(GREEN).append(text, start, end).append(after);
      copied = end;
    }
    return out.append(text, copied, text.length()).toString();
  }
}
