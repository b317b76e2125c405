package org.graupel.runtime.outputs;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Supplier;
import org.graupel.runtime.config.DerivationOptions;
import org.graupel.runtime.goal.BuildErrors;
import org.graupel.store.BuildStore;
import org.graupel.store.Derivation;
import org.graupel.store.PathInfo;
import org.graupel.store.Store;
import org.graupel.store.StorePath;
import org.graupel.store.Stores;

/**
 * Checks outputs, before they are registered, against the reference and size limits of their
 * derivation.
 */
final class ReferenceChecks {
  private final Store store;
  private final Derivation derivation;
  private final Map<StorePath, PathInfo> built = new HashMap<>();
  private final BuildErrors errors;

  ReferenceChecks(
      Store store, Derivation derivation, List<BuildStore.Output> outputs, BuildErrors errors) {
    this.store = store;
    this.derivation = derivation;
    this.errors = errors;
    outputs.forEach(output -> built.put(output.info().path(), output.info()));
  }

  void enforce(DerivationOptions options) {
    for (Map.Entry<String, Derivation.Output> output : derivation.outputs().entrySet()) {
      PathInfo info = info(output.getValue().path());
      DerivationOptions checks = options.checksOf(output.getKey());
      checkPaths(output.getKey(), info, checks, "References", info::references);
      checkPaths(
          output.getKey(),
          info,
          checks,
          "Requisites",
          () -> {
            Set<StorePath> requisites = closure(info.path());
            // Without structured attributes, an output's reference to itself does not count as a
            // requisite.
            if (options.structured() == null) {
              requisites.remove(info.path());
            }
            return requisites;
          });
      checkSize(info, "path", info.narSize(), checks.limit("maxSize"));
      long limit = checks.limit("maxClosureSize");
      if (limit != Long.MAX_VALUE) {
        long size = closure(info.path()).stream().mapToLong(path -> info(path).narSize()).sum();
        checkSize(info, "closure of path", size, limit);
      }
    }
  }

  private void checkPaths(
      String output,
      PathInfo info,
      DerivationOptions checks,
      String kind,
      Supplier<Set<StorePath>> used) {
    Optional<Set<StorePath>> allowed =
        checks.optionalStrings("allowed" + kind).map(names -> paths(output, names));
    Set<StorePath> disallowed = paths(output, checks.strings("disallowed" + kind));
    if (allowed.isEmpty() && disallowed.isEmpty()) {
      return;
    }
    List<String> forbidden =
        used.get().stream()
            .filter(
                path ->
                    disallowed.contains(path)
                        || (allowed.isPresent() && !allowed.get().contains(path)))
            .map(store.directory()::print)
            .toList();
    if (!forbidden.isEmpty()) {
      throw errors.rejected(
          "output '%s' is not allowed to refer to the following paths: %s"
              .formatted(store.directory().print(info.path()), String.join(", ", forbidden)));
    }
  }

  private void checkSize(PathInfo info, String what, long size, long limit) {
    if (size > limit) {
      throw errors.rejected(
          "%s '%s' is too large: it has %s bytes, and the limit is %s"
              .formatted(what, store.directory().print(info.path()), size, limit));
    }
  }

  private Set<StorePath> paths(String checked, List<String> names) {
    Set<StorePath> paths = new HashSet<>();
    for (String name : names) {
      Derivation.Output output = derivation.outputs().get(name);
      paths.add(
          output != null
              ? output.path()
              : store
                  .directory()
                  .tryParse(name)
                  .orElseThrow(
                      () ->
                          errors.rejected(
                              "output check for '%s' contains output name '%s', but this is not a valid output of this derivation. (Valid outputs are %s.)"
                                  .formatted(checked, name, derivation.outputs().keySet()))));
    }
    return paths;
  }

  private Set<StorePath> closure(StorePath root) {
    Set<StorePath> closure = new TreeSet<>();
    Deque<StorePath> open = new ArrayDeque<>(List.of(root));
    while (!open.isEmpty()) {
      StorePath path = open.remove();
      if (closure.add(path)) {
        open.addAll(info(path).references());
      }
    }
    return closure;
  }

  private PathInfo info(StorePath path) {
    PathInfo info = built.get(path);
    return info != null ? info : Stores.pathInfo(store, path);
  }
}
