package org.graupel.api;

import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.graupel.store.StorePath;

/**
 * Every package of a set by attribute path. A package with aliases appears under each of them.
 *
 * @param failures the attributes that do not evaluate
 */
record PackageIndex(Map<String, NixPackage> packages, Map<String, NixException> failures) {

  /** Searches below the given attribute paths, or everywhere if there are none. */
  static PackageIndex of(Value file, Map<String, ?> arguments, List<String> paths) {
    PackageIndex index = new PackageIndex(new TreeMap<>(), new TreeMap<>());
    Value root = file.withArguments(arguments);
    if (paths.isEmpty()) {
      index.search("", root);
    }
    for (String path : paths) {
      try {
        index.search(path, root.select(path, arguments));
      } catch (NixException.Cancelled e) {
        throw e;
      } catch (NixException e) {
        index.failures.put(path, e);
      }
    }
    return index;
  }

  private void search(String prefix, Value root) {
    // A root that is no set is the caller's mistake, and not one package's failure.
    if (root.asPackage().isEmpty()) {
      var _ = root.find("type");
    }
    try (Stream<PackageWalk.Result<StorePath>> results =
        PackageWalk.of(root).map((_, found) -> found.derivationPath())) {
      results.forEach(
          result -> {
            String path = result.attributePath().stream().reduce(prefix, Value::below);
            if (result.error().isPresent()) {
              if (path.isEmpty()) {
                throw result.error().get();
              }
              failures.put(path, result.error().get());
            } else {
              Value value = root;
              for (String name : result.attributePath()) {
                value = value.get(name);
              }
              NixPackage found = value.asPackage().orElseThrow();
              packages.put(path.isEmpty() ? found.name() : path, found);
            }
          });
    }
  }
}
