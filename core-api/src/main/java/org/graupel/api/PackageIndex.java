package org.graupel.api;

import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/**
 * Every package of a set by attribute path. A package with aliases appears under each of them.
 *
 * @param failures the attributes that do not evaluate
 */
record PackageIndex(Map<String, NixPackage> packages, Map<String, NixException> failures) {
  /** A set marked with {@code recurseForDerivations} may contain itself. */
  private static final int MAX_DEPTH = 8;

  /** Searches below the given attribute paths, or everywhere if there are none. */
  static PackageIndex of(Value file, Map<String, ?> arguments, List<String> paths) {
    PackageIndex index = new PackageIndex(new TreeMap<>(), new TreeMap<>());
    Value root = file.withArguments(arguments);
    if (paths.isEmpty()) {
      index.search("", root, 0);
    }
    for (String path : paths) {
      index.attempt(path, () -> index.search(path, root.select(path, arguments), 0));
    }
    return index;
  }

  private void search(String path, Value value, int depth) {
    if (depth > 0 && value.kind() != Value.Kind.SET) {
      return;
    }
    NixPackage found = value.asPackage().orElse(null);
    if (found != null) {
      var _ = found.derivationPath();
      packages.put(path.isEmpty() ? found.name() : path, found);
    } else if (depth == 0
        || (depth < MAX_DEPTH
            && value.find("recurseForDerivations").map(Value::asBoolean).orElse(false))) {
      value
          .asMap()
          .forEach(
              (name, member) -> {
                String below =
                    (path.isEmpty() ? "" : path + ".")
                        + (name.contains(".") ? '"' + name + '"' : name);
                attempt(below, () -> search(below, member, depth + 1));
              });
    }
  }

  private void attempt(String path, Runnable work) {
    try {
      work.run();
    } catch (NixException.Cancelled e) {
      throw e;
    } catch (NixException e) {
      failures.put(path, e);
    }
  }
}
