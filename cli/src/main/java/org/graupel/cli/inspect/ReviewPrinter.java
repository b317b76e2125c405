package org.graupel.cli.inspect;

import static java.util.Objects.requireNonNull;

import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.graupel.api.DerivationDiff;
import org.graupel.api.PackageSetDiff;
import org.graupel.cli.context.CommandContext;
import org.graupel.store.BuildException;
import org.graupel.store.StorePath;

/** Shows the result of {@code graupel review} as text or JSON. */
record ReviewPrinter(
    CommandContext context, PackageSetDiff diff, PackageSetDiff.BuildResult builds) {
  Map<String, Object> json() {
    Map<String, Object> changes = new TreeMap<>();
    diff.changed()
        .forEach(
            (path, change) ->
                changes.put(
                    path,
                    Map.of(
                        "before",
                        context.print(change.before()),
                        "after",
                        context.print(change.after()),
                        "causes",
                        change.causes().stream()
                            .map(cause -> DerivationDiffCommand.json(context, cause))
                            .toList())));
    Map<String, Object> failures = new TreeMap<>();
    diff.failuresAfter()
        .forEach(
            (path, failure) ->
                failures.put(
                    path,
                    Map.of(
                        "error",
                        message(failure),
                        "new",
                        !diff.failuresBefore().containsKey(path))));
    return Map.of(
        "changed",
        changes,
        "added",
        diff.added(),
        "removed",
        diff.removed(),
        "failedToEvaluate",
        failures,
        "built",
        builds.built(),
        "failedToBuild",
        buildFailures());
  }

  String text() {
    StringBuilder text = new StringBuilder();
    section(
        text,
        "Causes",
        diff.changed().values().stream()
            .flatMap(change -> change.causes().stream())
            .map(
                cause ->
                    cause.name()
                        + "\n  "
                        + String.join("\n  ", DerivationDiffCommand.summaries(cause)))
            .distinct());
    section(
        text,
        "Changed",
        diff.changed().entrySet().stream()
            .map(entry -> entry.getKey() + ": " + reasons(entry.getValue().causes())));
    section(text, "Added", diff.added().stream());
    section(text, "Removed", diff.removed().stream());
    section(text, "Fail to evaluate now", evaluationFailures(false));
    section(text, "Fail to evaluate, as before", evaluationFailures(true));
    section(text, "Built", builds.built().stream());
    section(
        text,
        "Failed to build",
        buildFailures().entrySet().stream()
            .map(entry -> entry.getKey() + ": " + entry.getValue().replace("\n", "\n  ")));
    int changed = diff.changed().size();
    int added = diff.added().size();
    return text
        + "%d changed, %d added, %d removed, %d unchanged"
            .formatted(
                changed, added, diff.removed().size(), diff.packages().size() - changed - added);
  }

  private Stream<String> evaluationFailures(boolean failedBefore) {
    return diff.failuresAfter().entrySet().stream()
        .filter(entry -> diff.failuresBefore().containsKey(entry.getKey()) == failedBefore)
        .map(
            entry ->
                entry.getKey() + ": " + message(entry.getValue()).lines().findFirst().orElse(""));
  }

  private Map<String, String> buildFailures() {
    Map<String, String> messages = new TreeMap<>();
    builds
        .failed()
        .forEach(
            (path, failure) -> {
              StorePath own = requireNonNull(diff.packages().get(path)).derivationPath();
              messages.put(
                  path,
                  failure instanceof BuildException build && !build.derivation().equals(own)
                      ? "a dependency failed"
                      : message(failure));
            });
    return messages;
  }

  private static String message(RuntimeException failure) {
    return String.valueOf(failure.getMessage()).strip();
  }

  private static String reasons(List<DerivationDiff.Cause> causes) {
    return causes.stream()
        .map(cause -> cause.via().isEmpty() ? "itself" : "needs " + String.join(" → ", cause.via()))
        .distinct()
        .collect(Collectors.joining("; "));
  }

  private static void section(StringBuilder text, String heading, Stream<String> entries) {
    List<String> all = entries.toList();
    if (!all.isEmpty()) {
      text.append(heading).append(":\n").append(String.join("\n", all).indent(2)).append('\n');
    }
  }
}
