package org.graupel.cli.profiles;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.Maps;
import com.google.common.primitives.Ints;
import java.io.IOException;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.BiPredicate;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import org.graupel.api.Flake;
import org.graupel.api.Installable;
import org.graupel.api.Profile;
import org.graupel.api.ProfileManifest;
import org.graupel.api.ProfileManifest.Element;
import org.graupel.api.ProfileManifest.Origin;
import org.graupel.api.Value;
import org.graupel.cli.args.Arguments;
import org.graupel.cli.args.Flag;
import org.graupel.cli.args.Usage;
import org.graupel.cli.args.UsageException;
import org.graupel.cli.command.Command;
import org.graupel.cli.command.CommonFlags;
import org.graupel.cli.command.Invocation;
import org.graupel.cli.command.Patterns;
import org.graupel.cli.command.SimpleCommand;
import org.graupel.cli.context.CommandContext;
import org.graupel.cli.context.EvalFlags;
import org.graupel.cli.context.Installables;
import org.graupel.cli.context.StoreCommandContext;
import org.graupel.cli.context.StorePathArgs;
import org.graupel.cli.process.ByteStrings;
import org.graupel.cli.process.Terminal;
import org.graupel.store.StorePath;

/** The {@code graupel profile} commands that make a new generation. */
public final class ProfileChangeCommands {
  private static final Flag PRIORITY =
      Flag.of("--priority N", "Of two files with one name, the lower number wins");
  private static final Flag ALL = Flag.of("--all", "Take every package");
  private static final Flag REGEX =
      Flag.of("--regex PATTERN", "Take the packages whose whole origin matches");

  private ProfileChangeCommands() {}

  public static Command add() {
    return new SimpleCommand(
        new Usage(
            "[INSTALLABLE[^OUTPUTS]...]",
            "Builds packages, and adds them to a profile.",
            Installables.groups(
                Usage.Group.of("Flags", ProfileCommands.PROFILE, PRIORITY, StorePathArgs.STDIN)),
            "graupel profile add nixpkgs#jq '.#server^out,man'"),
        ProfileChangeCommands::install);
  }

  private static void install(Invocation invocation) throws InterruptedException {
    Optional<String> priority = invocation.arguments().value(PRIORITY);
    if (!priority.orElse("0").matches("-?[0-9]{1,9}")) {
      throw new UsageException("'--priority' takes a whole number");
    }
    List<String> operands = StorePathArgs.operands(invocation);
    try (Installables installables = new Installables(invocation, false, operands)) {
      // One request lets the builds of all operands run side by side.
      installables
          .context()
          .buildRunner()
          .realise(
              operands.stream()
                  .flatMap(operand -> installables.derivedPaths(operand).stream())
                  .toList());
      List<Element> fresh = new ArrayList<>();
      for (String operand : operands) {
        fresh.add(built(installables, operand, priority.map(Integer::parseInt)));
      }
      update(
          invocation,
          installables.context(),
          old -> {
            ProfileManifest manifest = old;
            for (Element element : fresh) {
              Element existing = manifest.elements().get(element.suggestedName());
              if (existing != null && isSame(existing, element)) {
                invocation.terminal().warn("'" + element.suggestedName() + "' is already added");
              } else {
                manifest = manifest.add(element);
              }
            }
            return manifest;
          });
    }
  }

  private static boolean isSame(Element one, Element other) {
    Function<Origin, String> source = origin -> origin.originalUrl() + "#" + origin.attributePath();
    return one.origin().isPresent()
        && one.priority() == other.priority()
        && one.origin().map(source).equals(other.origin().map(source));
  }

  private static Element built(
      Installables installables, String operand, Optional<Integer> priority)
      throws InterruptedException {
    Installable found = installables.resolve(operand);
    Set<StorePath> paths = new TreeSet<>();
    installables
        .context()
        .buildRunner()
        .realise(found.derivedPaths())
        .forEach(result -> paths.addAll(result.paths()));
    int mark = operand.lastIndexOf('^');
    List<String> outputs =
        mark < 0
            ? List.of()
            : ByteStrings.split(operand.substring(mark + 1), ",").stream().sorted().toList();
    Optional<Origin> origin =
        installables
            .flake(operand)
            .map(Flake::metadata)
            .map(
                facts ->
                    new Origin(
                        facts.get("originalUrl").asString(),
                        facts.get("url").asString(),
                        found.attributePath(),
                        outputs));
    Optional<Integer> stated =
        found
            .value()
            .flatMap(Value::asPackage)
            .flatMap(each -> each.metaText("priority"))
            .map(Ints::tryParse);
    return new Element(
        paths, true, priority.or(() -> stated).orElse(ProfileManifest.DEFAULT_PRIORITY), origin);
  }

  public static Command remove() {
    return new SimpleCommand(
        new Usage(
            "[NAME | PATH]...",
            "Removes packages from a profile, by the names that 'profile list' shows.",
            List.of(
                Usage.Group.of("Flags", ProfileCommands.PROFILE, ALL, REGEX),
                EvalFlags.GROUP,
                CommonFlags.GROUP),
            "graupel profile remove jq"),
        invocation -> {
          try (StoreCommandContext command = new StoreCommandContext(invocation, List.of())) {
            Map<String, Element> chosen = choose(command, "remove");
            if (!chosen.isEmpty()) {
              chosen
                  .values()
                  .forEach(
                      each ->
                          invocation
                              .terminal()
                              .log(Terminal.Level.NOTICE, "removing '" + each.identifier() + "'"));
              update(
                  invocation,
                  command.context(),
                  old -> {
                    ProfileManifest rest = old.without(chosen.keySet());
                    command.say(
                        "removed "
                            + chosen.size()
                            + " packages, kept "
                            + rest.elements().size()
                            + " packages");
                    return rest;
                  });
            }
          }
        });
  }

  public static Command upgrade() {
    return new SimpleCommand(
        new Usage(
            "[NAME | PATH]...",
            "Builds packages from the latest revisions of their flakes, and puts them in the profile.",
            Installables.flakeGroups(
                Usage.Group.of(
                    "Flags",
                    ProfileCommands.PROFILE,
                    ALL,
                    REGEX,
                    Flag.unsupported("--file --expr"))),
            "graupel profile upgrade --all"),
        ProfileChangeCommands::rebuild);
  }

  private static void rebuild(Invocation invocation) throws IOException, InterruptedException {
    Map<String, Element> chosen;
    try (StoreCommandContext command = new StoreCommandContext(invocation, List.of())) {
      chosen = choose(command, "upgrade");
    }
    Map<String, String> operands = new TreeMap<>();
    chosen.forEach(
        (name, element) ->
            element
                .origin()
                .ifPresentOrElse(
                    origin ->
                        operands.put(
                            name,
                            origin.originalUrl() + "#." + origin.selection().replace("%", "%25")),
                    () ->
                        invocation
                            .terminal()
                            .warn(
                                "'"
                                    + name
                                    + "' did not come from a flake, so it cannot be upgraded")));
    if (operands.isEmpty()) {
      return;
    }
    try (Installables installables =
        new Installables(invocation, false, List.copyOf(operands.values()))) {
      installables
          .context()
          .buildRunner()
          .realise(installables.derivedPaths(List.copyOf(operands.values())));
      Map<String, Element> upgraded = new TreeMap<>();
      for (Map.Entry<String, String> operand : operands.entrySet()) {
        Element old = requireNonNull(chosen.get(operand.getKey()));
        Element fresh = built(installables, operand.getValue(), Optional.of(old.priority()));
        Origin from = old.origin().orElseThrow();
        Origin to = fresh.origin().orElseThrow();
        if (!to.url().equals(from.url()) || !fresh.paths().equals(old.paths())) {
          invocation
              .terminal()
              .log(
                  Terminal.Level.INFO,
                  "upgrading '%s' from flake '%s' to '%s'"
                      .formatted(from.attributePath(), from.url(), to.url()));
          upgraded.put(
              operand.getKey(),
              new Element(fresh.paths(), old.active(), old.priority(), fresh.origin()));
        }
      }
      update(
          invocation,
          installables.context(),
          old -> {
            Map<String, Element> elements = new TreeMap<>(old.elements());
            upgraded.forEach(elements::replace);
            return new ProfileManifest(elements);
          });
    }
  }

  /** The packages that the operands and flags name. */
  private static Map<String, Element> choose(StoreCommandContext command, String verb) {
    Invocation invocation = command.invocation();
    Arguments arguments = invocation.arguments();
    Map<String, BiPredicate<String, Element>> selectors = new LinkedHashMap<>();
    for (String regex : arguments.values(REGEX)) {
      Pattern pattern =
          Pattern.compile(Patterns.compile(regex).pattern(), Pattern.CASE_INSENSITIVE);
      selectors.put(
          "Regex '" + regex + "'", (_, element) -> pattern.matcher(element.identifier()).matches());
    }
    for (String word : arguments.operands()) {
      Optional<StorePath> path = command.store().directory().tryParse(word);
      selectors.put(
          (path.isPresent() ? "Store path '" : "Package name '") + word + "'",
          (name, element) -> path.map(element.paths()::contains).orElse(name.equals(word)));
    }
    if (selectors.isEmpty() != arguments.has(ALL)) {
      throw new UsageException(
          selectors.isEmpty()
              ? "name a package, or pass '--all'"
              : "--all cannot be used with package names or regular expressions.");
    }
    Map<String, Element> all =
        ProfileCommands.profile(invocation, command.store())
            .manifest(command.context().evaluation())
            .elements();
    Map<String, Element> chosen = new TreeMap<>(arguments.has(ALL) ? all : Map.of());
    selectors.forEach(
        (title, selector) -> {
          Map<String, Element> matches =
              Maps.filterEntries(all, entry -> selector.test(entry.getKey(), entry.getValue()));
          if (matches.isEmpty()) {
            invocation.terminal().warn(title + " does not match any packages in the profile.");
          }
          chosen.putAll(matches);
        });
    if (chosen.isEmpty()) {
      invocation
          .terminal()
          .warn("No packages to " + verb + "; 'profile list' shows those of the profile.");
    }
    return chosen;
  }

  private static void update(
      Invocation invocation, CommandContext context, UnaryOperator<ProfileManifest> change)
      throws InterruptedException {
    Profile profile = ProfileCommands.profile(invocation, context.store());
    boolean known = Files.exists(profile.launchers());
    profile.updateManifest(context.evaluation(), change);
    Generations.introduceLaunchers(invocation, profile, known);
  }
}
