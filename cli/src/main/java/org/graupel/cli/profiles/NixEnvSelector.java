package org.graupel.cli.profiles;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CancellationException;
import java.util.regex.PatternSyntaxException;
import java.util.stream.Stream;
import org.graupel.api.Evaluation;
import org.graupel.api.NixChannels;
import org.graupel.api.NixException;
import org.graupel.api.NixPackage;
import org.graupel.api.PackageSelector;
import org.graupel.api.PackageWalk;
import org.graupel.api.Profile;
import org.graupel.api.Value;
import org.graupel.cli.args.Arguments;
import org.graupel.cli.args.Flag;
import org.graupel.cli.command.Patterns;
import org.graupel.cli.context.CommandContext;
import org.graupel.cli.context.EvalFlags;
import org.graupel.cli.context.StoreCommandContext;
import org.graupel.cli.output.WalkProgress;
import org.graupel.cli.process.ByteStrings;
import org.graupel.cli.process.CommandException;
import org.graupel.store.StorePath;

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
  private final Map<StorePath, Boolean> cached = new HashMap<>();

  NixEnvSelector(StoreCommandContext command) {
    this.command = command;
    this.arguments = command.invocation().arguments();
    this.evaluation = command.context().evaluation();
    this.given = EvalFlags.functionArguments(command.invocation(), command.context());
  }

  /**
   * Forces the packages on all processors. They stay in one evaluation, since an alias is known by
   * being the same value. Errors are left for the listing to meet, in Nix's order.
   */
  private void evaluateInParallel(Value set) {
    command.context().reporter().clearStatus();
    try (WalkProgress progress = new WalkProgress(command.invocation().terminal());
        Stream<PackageWalk.Result<String>> results =
            PackageWalk.of(set).map((_, found) -> found.name())) {
      results.forEach(progress::count);
    }
  }

  /** All available packages below an attribute path. */
  List<NixPackage> available(String path) {
    String system = arguments.value(SYSTEM_FILTER).orElse("*");
    Value set = root().select(path, given).withArguments(given);
    evaluateInParallel(set);
    return set.availablePackages(given).stream()
        .filter(each -> system.equals("*") || each.system().equals(system))
        .toList();
  }

  /** The packages that the operands name; with {@code bestOnly}, only the best version of each. */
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
      return command.paths().stream().map(evaluation::packageAt).toList();
    }
    return matching(available(""), bestOnly);
  }

  /** The packages whose names match the operands. Each operand must match at least one. */
  List<NixPackage> matching(List<NixPackage> all, boolean bestOnly) {
    Set<NixPackage> found = new LinkedHashSet<>();
    for (String word : command.operands().isEmpty() ? List.of("*") : command.operands()) {
      PackageSelector selector = selector(word);
      found.addAll(bestOnly ? selector.best(all) : selector.all(all));
    }
    return List.copyOf(found);
  }

  static PackageSelector selector(String word) {
    try {
      return PackageSelector.parse(word);
    } catch (PatternSyntaxException e) {
      throw Patterns.malformed(word, e);
    }
  }

  /** False if {@code --prebuilt-only} was given and this package would have to be built. */
  boolean isWanted(NixPackage each) {
    return !command.has(PREBUILT_ONLY)
        || command.store().isValid(each.outputPath())
        || isCached(each);
  }

  boolean isCached(NixPackage each) {
    askCaches(List.of(each));
    return cached.getOrDefault(each.outputPath(), false);
  }

  /** Asks about many packages at once, which is much faster than one by one. */
  void askCaches(List<NixPackage> all) {
    List<StorePath> paths = new ArrayList<>();
    for (NixPackage each : all) {
      try {
        paths.add(each.outputPath());
      } catch (NixException.Thrown _) {
        // The listing leaves such a package out.
      }
    }
    paths.removeIf(cached::containsKey);
    try {
      Set<StorePath> found =
          paths.isEmpty() ? Set.of() : command.context().engine().substitutable(paths);
      paths.forEach(path -> cached.put(path, found.contains(path)));
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new CancellationException("interrupted");
    }
  }

  /**
   * The file's value, or the set of all expressions in a folder that has no {@code default.nix}.
   */
  private Value root() {
    Path usual = CommandContext.userPaths(command.invocation()).expressions();
    if (!command.has(FILE) && !Files.exists(usual)) {
      throw new CommandException(
          "there are no channels; add one with nix-channel, or name a package set with '--file'");
    }
    String file = arguments.value(FILE).orElse(ByteStrings.of(usual));
    Value path = command.context().locate(file, command.invocation().process().folder());
    return path == null ? command.context().file(file) : NixChannels.packageSet(path);
  }
}
