package org.graupel.cli.inspect;

import static java.util.Objects.requireNonNull;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.graupel.api.NixPackage;
import org.graupel.cli.context.CommandContext;
import org.graupel.store.BuildException;
import org.graupel.store.DerivedPath;
import org.graupel.store.StoreException;
import org.graupel.store.StorePath;

/** What has changed between two states of a package set. */
final class Review {
  private final CommandContext context;
  private final PackageIndex before;
  private final PackageIndex after;
  private final Map<String, List<DerivationDiff.Cause>> changed = new TreeMap<>();
  private final Set<String> added = new TreeSet<>();
  private final Set<String> removed = new TreeSet<>();
  private final Set<String> built = new TreeSet<>();
  private final Map<String, String> unbuilt = new TreeMap<>();

  Review(CommandContext context, PackageIndex before, PackageIndex after) {
    this.context = context;
    this.before = before;
    this.after = after;
    DerivationDiff diff = new DerivationDiff(context);
    after
        .packages()
        .forEach(
            (path, fresh) -> {
              NixPackage old = before.packages().get(path);
              if (old == null) {
                added.add(path);
              } else if (!old.derivationPath().equals(fresh.derivationPath())) {
                changed.put(
                    path,
                    diff.causes(
                        old.request(Set.of()).derivation(), fresh.request(Set.of()).derivation()));
              }
            });
    removed.addAll(before.packages().keySet());
    removed.removeAll(after.packages().keySet());
    removed.removeAll(after.failures().keySet());
  }

  /** Builds all that can be built, and returns whether that was everything. */
  boolean build() throws InterruptedException {
    Map<String, DerivedPath> requests = new TreeMap<>();
    Stream.concat(changed.keySet().stream(), added.stream())
        .forEach(path -> requests.put(path, fresh(path).request(Set.of())));
    Map<StorePath, String> failures = new HashMap<>();
    String otherwise = "";
    try {
      context.buildRunner().realise(requests.values().stream().distinct().toList());
    } catch (StoreException first) {
      otherwise =
          first instanceof BuildException
              ? "a dependency failed"
              : String.valueOf(first.getMessage());
      for (Throwable each :
          Stream.concat(Stream.of(first), Stream.of(first.getSuppressed())).toList()) {
        if (each instanceof BuildException failure) {
          failures.put(failure.derivation(), String.valueOf(failure.getMessage()).strip());
        }
      }
    }
    for (String path : requests.keySet()) {
      if (fresh(path).outputs().values().stream().allMatch(context.store()::isValid)) {
        built.add(path);
      } else {
        unbuilt.put(path, failures.getOrDefault(fresh(path).derivationPath(), otherwise));
      }
    }
    return unbuilt.isEmpty();
  }

  Map<String, Object> json() {
    Map<String, Object> changes = new TreeMap<>();
    changed.forEach(
        (path, causes) ->
            changes.put(
                path,
                Map.of(
                    "before",
                        context.print(requireNonNull(before.packages().get(path)).derivationPath()),
                    "after", context.print(fresh(path).derivationPath()),
                    "causes", causes.stream().map(DerivationDiffCommand::json).toList())));
    Map<String, Object> failures = new TreeMap<>();
    after
        .failures()
        .forEach(
            (path, message) ->
                failures.put(
                    path, Map.of("error", message, "new", !before.failures().containsKey(path))));
    return Map.of(
        "changed",
        changes,
        "added",
        added,
        "removed",
        removed,
        "failedToEvaluate",
        failures,
        "built",
        built,
        "failedToBuild",
        unbuilt);
  }

  String text() {
    StringBuilder text = new StringBuilder();
    section(
        text,
        "Causes",
        changed.values().stream()
            .flatMap(List::stream)
            .map(cause -> cause.name() + "\n  " + String.join("\n  ", cause.changes()))
            .distinct());
    section(
        text,
        "Changed",
        changed.entrySet().stream()
            .map(entry -> entry.getKey() + ": " + reasons(entry.getValue())));
    section(text, "Added", added.stream());
    section(text, "Removed", removed.stream());
    section(text, "Fail to evaluate now", failures(false));
    section(text, "Fail to evaluate, as before", failures(true));
    section(text, "Built", built.stream());
    section(
        text,
        "Failed to build",
        unbuilt.entrySet().stream()
            .map(entry -> entry.getKey() + ": " + entry.getValue().replace("\n", "\n  ")));
    return text
        + "%d changed, %d added, %d removed, %d unchanged"
            .formatted(
                changed.size(),
                added.size(),
                removed.size(),
                after.packages().size() - changed.size() - added.size());
  }

  private static String reasons(List<DerivationDiff.Cause> causes) {
    return causes.stream()
        .map(cause -> cause.via().isEmpty() ? "itself" : "needs " + String.join(" → ", cause.via()))
        .distinct()
        .collect(Collectors.joining("; "));
  }

  private Stream<String> failures(boolean known) {
    return after.failures().entrySet().stream()
        .filter(entry -> before.failures().containsKey(entry.getKey()) == known)
        .map(entry -> entry.getKey() + ": " + entry.getValue().lines().findFirst().orElse(""));
  }

  private static void section(StringBuilder text, String heading, Stream<String> entries) {
    List<String> all = entries.toList();
    if (!all.isEmpty()) {
      text.append(heading).append(":\n").append(String.join("\n", all).indent(2)).append('\n');
    }
  }

  private NixPackage fresh(String path) {
    return requireNonNull(after.packages().get(path));
  }
}
