package org.graupel.cli.profiles;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.Sets;
import java.io.IOException;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.StringJoiner;
import java.util.TreeSet;
import java.util.stream.Collectors;
import org.graupel.api.Evaluation;
import org.graupel.api.Profile;
import org.graupel.api.ProfileManifest;
import org.graupel.api.ProfileManifest.Element;
import org.graupel.api.Value;
import org.graupel.cli.args.Flag;
import org.graupel.cli.args.Usage;
import org.graupel.cli.command.Command;
import org.graupel.cli.command.CommonFlags;
import org.graupel.cli.command.Invocation;
import org.graupel.cli.command.SimpleCommand;
import org.graupel.cli.context.CommandContext;
import org.graupel.cli.context.EvalFlags;
import org.graupel.cli.context.JsonOutput;
import org.graupel.cli.context.StoreCommandContext;
import org.graupel.cli.inspect.DiffClosuresCommand;
import org.graupel.store.ClosureChange;
import org.graupel.store.Store;
import org.jspecify.annotations.Nullable;

/** The {@code graupel profile} commands that show, switch and delete generations. */
public final class ProfileCommands {
  static final Flag PROFILE = Flag.of("--profile LINK", "Work on this profile");
  private static final Flag TO = Flag.of("--to NUMBER", "Switch to this generation");
  private static final Flag OLDER_THAN =
      Flag.of("--older-than DAYS", "Delete only those not in use since, say, 30d");

  private ProfileCommands() {}

  static Profile profile(Invocation invocation, Store store) {
    return Profile.at(
        store,
        invocation
            .arguments()
            .value(PROFILE)
            .map(invocation.process()::path)
            .orElseGet(() -> CommandContext.userPaths(invocation).defaultProfile()));
  }

  @FunctionalInterface
  private interface Action {
    void run(StoreCommandContext command, Profile profile) throws IOException, InterruptedException;
  }

  private static Command command(String description, String example, Action action, Flag... own) {
    List<Flag> flags = new ArrayList<>(List.of(own));
    flags.addFirst(PROFILE);
    Usage usage =
        new Usage(
            "",
            description,
            List.of(new Usage.Group("Flags", flags), EvalFlags.GROUP, CommonFlags.GROUP),
            example);
    return new SimpleCommand(
        usage,
        invocation -> {
          try (StoreCommandContext command =
              new StoreCommandContext(invocation, invocation.arguments().exactly())) {
            action.run(command, profile(invocation, command.store()));
          }
        });
  }

  public static Command list() {
    return command(
        "Lists the packages of a profile.",
        "graupel profile list --json",
        ProfileCommands::printPackages,
        JsonOutput.JSON,
        JsonOutput.PRETTY,
        JsonOutput.NO_PRETTY);
  }

  private static void printPackages(StoreCommandContext command, Profile profile)
      throws IOException {
    Evaluation evaluation = command.context().evaluation();
    ProfileManifest manifest = profile.manifest(evaluation);
    if (command.has(JsonOutput.JSON)) {
      JsonOutput.print(command.invocation(), manifest.toValue(evaluation).print(Value.Format.JSON));
      return;
    }
    List<String> blocks = new ArrayList<>();
    manifest
        .elements()
        .forEach(
            (name, element) ->
                blocks.add(
                    "Name:               "
                        + name
                        + (element.active() ? "" : " (inactive)")
                        + "\n"
                        + element
                            .origin()
                            .map(
                                origin ->
                                    "Flake attribute:    %s\nOriginal flake URL: %s\nLocked flake URL:   %s\n"
                                        .formatted(
                                            origin.selection(), origin.originalUrl(), origin.url()))
                            .orElse("")
                        + "Store paths:        "
                        + element.paths().stream()
                            .map(command::print)
                            .collect(Collectors.joining(" "))));
    printBlocks(command, blocks);
  }

  public static Command history() {
    return command(
        "Shows the packages that each generation of a profile added, changed and removed.",
        "graupel profile history --profile ./tools",
        ProfileCommands::printHistory);
  }

  private static void printHistory(StoreCommandContext command, Profile profile)
      throws IOException {
    List<String> blocks = new ArrayList<>();
    Map<String, Element> before = Map.of();
    String arrow = "";
    for (Profile.Generation generation : profile.generations()) {
      Map<String, Element> after =
          profile.manifest(command.context().evaluation(), generation.number()).elements();
      StringJoiner lines = new StringJoiner("\n  ").setEmptyValue("No changes.");
      for (String name : new TreeSet<>(Sets.union(before.keySet(), after.keySet()))) {
        String was = versions(before.get(name));
        String is = versions(after.get(name));
        if (!was.equals(is)) {
          lines.add(
              requireNonNull(before.getOrDefault(name, after.get(name))).identifier()
                  + ": "
                  + was
                  + " -> "
                  + is);
        }
      }
      blocks.add(
          "Version %s (%s)%s:\n  %s"
              .formatted(
                  generation.number(),
                  LocalDate.ofInstant(generation.created(), ZoneOffset.UTC),
                  arrow,
                  lines));
      before = after;
      arrow = " <- " + generation.number();
    }
    printBlocks(command, blocks);
  }

  private static String versions(@Nullable Element element) {
    return DiffClosuresCommand.versions(element == null ? Set.of() : element.versions());
  }

  public static Command diffClosures() {
    return command(
        "Shows how the closure of each generation of a profile differs from the one before.",
        "graupel profile diff-closures --profile ./tools",
        (command, profile) -> {
          List<Long> numbers =
              profile.generations().stream()
                  .map(Profile.Generation::number)
                  .filter(number -> profile.path(number).isPresent())
                  .toList();
          List<String> blocks = new ArrayList<>();
          for (int i = 1; i < numbers.size(); i++) {
            blocks.add(
                "Version "
                    + numbers.get(i - 1)
                    + " -> "
                    + numbers.get(i)
                    + ":"
                    + ClosureChange.between(
                            command.store(),
                            profile.path(numbers.get(i - 1)).orElseThrow(),
                            profile.path(numbers.get(i)).orElseThrow())
                        .stream()
                        .map(change -> "\n  " + DiffClosuresCommand.show(change))
                        .collect(Collectors.joining()));
          }
          printBlocks(command, blocks);
        });
  }

  private static void printBlocks(StoreCommandContext command, List<String> blocks)
      throws IOException {
    if (!blocks.isEmpty()) {
      command.println(String.join("\n\n", blocks));
    }
  }

  public static Command rollback() {
    return command(
        "Switches a profile to the generation before, or to another.",
        "graupel profile rollback --to 3",
        (command, profile) -> {
          if (command.has(TO)) {
            Generations.switchTo(
                command,
                profile,
                Generations.number(command.invocation().arguments().required(TO)));
          } else {
            Generations.rollBack(command, profile);
          }
        },
        TO,
        NixEnvCommand.DRY_RUN);
  }

  public static Command wipeHistory() {
    return command(
        "Deletes the generations of a profile, all but the current one.",
        "graupel profile wipe-history --older-than 30d",
        (command, profile) -> {
          Optional<String> age = command.invocation().arguments().value(OLDER_THAN);
          age.ifPresent(Generations::daysAgo);
          Generations.delete(command, profile, List.of(age.orElse("old")));
        },
        OLDER_THAN,
        NixEnvCommand.DRY_RUN);
  }
}
