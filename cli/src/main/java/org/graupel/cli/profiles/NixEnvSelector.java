package org.graupel.cli.profiles;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.BinaryOperator;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import org.graupel.api.Evaluation;
import org.graupel.api.NixPackage;
import org.graupel.api.Profile;
import org.graupel.api.Value;
import org.graupel.cli.args.Arguments;
import org.graupel.cli.args.Flag;
import org.graupel.cli.command.PackageNames;
import org.graupel.cli.command.Patterns;
import org.graupel.cli.context.EvalFlags;
import org.graupel.cli.context.StoreCommandContext;
import org.graupel.cli.process.ByteStrings;
import org.graupel.cli.process.CommandException;
import org.graupel.cli.process.Suggestions;
import org.graupel.store.Derivation;
import org.graupel.store.DerivedPath;
import org.graupel.store.StorePath;
import org.graupel.store.Stores;

/** The packages that the operands and flags of {@code nix-env} stand for. */
final class NixEnvSelector {
  static final Flag FILE =
      Flag.of("--file -f FILE", "Take packages from a file, folder, URL or <lookup path>");
  static final Flag PREBUILT_ONLY =
      Flag.of("--prebuilt-only -b", "Leave out what would have to be built");
  static final Flag SYSTEM_FILTER =
      Flag.of("--system-filter SYSTEM", "Leave out packages for other systems");
  static final Flag ATTR = Flag.of("--attr -A", "Take the operands as attribute paths");
  static final Flag FROM_EXPRESSION =
      Flag.of("--from-expression -E", "Take the operands as functions of the file's value");
  static final Flag FROM_PROFILE =
      Flag.of("--from-profile PATH", "Take packages from another profile");

  private final StoreCommandContext command;
  private final Arguments arguments;
  private final Evaluation evaluation;
  private final Map<String, Object> given;
  private final Value compareVersions;

  NixEnvSelector(StoreCommandContext command) {
    this.command = command;
    this.arguments = command.invocation().arguments();
    this.evaluation = command.context().evaluation();
    this.given = EvalFlags.functionArguments(command.invocation(), command.context());
    this.compareVersions = evaluation.expression("builtins.compareVersions");
  }

  /** All that are on offer below an attribute path. */
  List<NixPackage> available(String path) {
    String system = arguments.value(SYSTEM_FILTER).orElse("*");
    return root().select(path, given).availablePackages(given).stream()
        .filter(each -> system.equals("*") || each.system().equals(system))
        .toList();
  }

  /** What the operands name; with {@code bestOnly}, one package of each name. */
  List<NixPackage> named(boolean bestOnly) {
    List<String> operands = command.operands();
    Flag source = arguments.last(ATTR, FROM_EXPRESSION, FROM_PROFILE).orElse(null);
    if (FROM_PROFILE.equals(source)) {
      Path other = command.invocation().process().path(arguments.values(FROM_PROFILE).getLast());
      return matching(Profile.at(command.store(), other).packages(evaluation), bestOnly);
    } else if (source != null) {
      Value root = root();
      return operands.stream()
          .map(
              word ->
                  source.equals(ATTR)
                      ? root.select(word, given)
                      : command.context().expression(word).call(root))
          .flatMap(value -> value.availablePackages(given).stream())
          .toList();
    } else if (!operands.isEmpty() && operands.getFirst().contains("/")) {
      return command.paths().stream().map(this::ofPath).toList();
    }
    return matching(available(""), bestOnly);
  }

  /** Those whose names the operands match. Each operand must match something. */
  List<NixPackage> matching(List<NixPackage> all, boolean bestOnly) {
    Set<NixPackage> found = new LinkedHashSet<>();
    for (String word : command.operands().isEmpty() ? List.of("*") : command.operands()) {
      List<NixPackage> matches = all.stream().filter(selector(word)).toList();
      if (matches.isEmpty() && !word.equals("*")) {
        throw new CommandException(
            "selector '"
                + word
                + "' matches no derivations"
                + Suggestions.hint(
                    word, all.stream().map(NixEnvSelector::name).distinct().toList()));
      }
      found.addAll(bestOnly ? best(matches) : matches);
    }
    return List.copyOf(found);
  }

  static Predicate<NixPackage> selector(String word) {
    String name = PackageNames.withoutVersion(word);
    String version = PackageNames.version(word);
    Pattern pattern = Patterns.compile(name.equals("*") ? ".*" : name);
    return each ->
        pattern.matcher(name(each)).matches()
            && (version.isEmpty() || version.equals(version(each)));
  }

  private Collection<NixPackage> best(List<NixPackage> matches) {
    String system = command.context().engine().system();
    Comparator<NixPackage> order =
        Comparator.comparing((NixPackage each) -> each.system().equals(system))
            .thenComparing(preference());
    Map<String, NixPackage> best = new TreeMap<>();
    matches.forEach(each -> best.merge(name(each), each, BinaryOperator.maxBy(order)));
    return best.values();
  }

  /** Better packages come later: a lower priority number counts first, and then the version. */
  Comparator<NixPackage> preference() {
    return Comparator.comparingLong(NixEnvSelector::priority)
        .reversed()
        .thenComparing(this::compare);
  }

  /** Compares versions. */
  int compare(NixPackage one, NixPackage other) {
    return (int) compareVersions.call(version(one), version(other)).asLong();
  }

  /** False if only prebuilt packages are wanted, and this is none. */
  boolean isWanted(NixPackage each) {
    return !command.has(PREBUILT_ONLY)
        || command.store().isValid(each.outputPath())
        || isCached(each);
  }

  boolean isCached(NixPackage each) {
    StorePath path = each.outputPath();
    return command
        .context()
        .engine()
        .plan(List.of(new DerivedPath.Opaque(path)))
        .fetches()
        .contains(path);
  }

  static String name(NixPackage each) {
    return PackageNames.withoutVersion(each.name());
  }

  static String version(NixPackage each) {
    return PackageNames.version(each.name());
  }

  static long priority(NixPackage each) {
    String text = meta(each, "priority");
    return text.matches("-?[0-9]{1,18}") ? Long.parseLong(text) : 0;
  }

  /** One attribute as text, since {@code --set-flag} makes strings of numbers and Booleans. */
  static String meta(NixPackage each, String name) {
    return each.value()
        .find("meta")
        .flatMap(meta -> meta.find(name))
        .map(
            value ->
                switch (value.kind()) {
                  case STRING -> value.asString();
                  case INTEGER, BOOLEAN -> value.print(Value.Format.NIX).toText();
                  default -> "";
                })
        .orElse("");
  }

  private NixPackage ofPath(StorePath path) {
    Map<String, String> set =
        new HashMap<>(
            Map.of("type", "derivation", "name", path.name(), "outPath", command.print(path)));
    if (path.isDerivation()) {
      Derivation derivation = Stores.readDerivation(command.store(), path);
      Derivation.Output out = derivation.outputs().get("out");
      if (out == null) {
        throw new CommandException("derivation '" + command.print(path) + "' has no output 'out'");
      }
      set.putAll(
          Map.of(
              "name",
              derivation.name(),
              "drvPath",
              command.print(path),
              "outPath",
              command.print(out.path())));
    }
    return evaluation.value(set).asPackage().orElseThrow();
  }

  /**
   * The file's value, or the set of all expressions in a folder that has no {@code default.nix}.
   */
  private Value root() {
    Path usual = new ProfilePaths(command.invocation()).expressions();
    if (!command.has(FILE) && !Files.exists(usual)) {
      throw new CommandException(
          "there are no channels; add one with nix-channel, or name a package set with '--file'");
    }
    String file = arguments.value(FILE).orElse(ByteStrings.of(usual));
    Value path = command.context().locate(file, command.invocation().process().folder());
    return path == null ? command.context().file(file) : evaluation.expression(GATHER).call(path);
  }

  /**
   * In Nix, since only the evaluator can follow a channel's links into a store that lies elsewhere.
   */
  private static final String GATHER =
      """
      with builtins;
      let
        isFolder = path: pathExists (toString path + "/.");
        isSet = path: pathExists (path + "/default.nix");
        inside = folder: concatMap (name: entry name (folder + "/${name}")) (attrNames (readDir folder));
        entry = name: path:
          let stem = match "(.*)[.]nix" name;
          in if name == "manifest.nix" then [ ]
            else if !isFolder path then
              (if stem != null && pathExists path then [ { name = head stem; value = import path; } ] else [ ])
            else if isSet path then [ { inherit name; value = import path; } ]
            else inside path;
      in path:
        if isFolder path && !isSet path then listToAttrs (inside path) // { _combineChannels = [ ]; }
        else import path
      """;
}
