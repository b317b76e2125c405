package org.graupel.api;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.StringTokenizer;
import org.graupel.store.Bytes;
import org.graupel.store.internal.util.PathCodec;

/**
 * Turns environment variables and file names into paths, as Nix's commands do.
 *
 * @param workingDirectory absolute
 */
record ProcessPaths(Map<String, String> environment, Path workingDirectory) {
  /** The value of a variable, or an empty string if it is not set. */
  String variable(String name) {
    return environment.getOrDefault(name, "");
  }

  Path path(String name) {
    return resolve(workingDirectory, name);
  }

  /** The path in a variable, unless that is unset or empty. */
  Optional<Path> pathIn(String variable) {
    return variable(variable).isEmpty() ? Optional.empty() : Optional.of(path(variable(variable)));
  }

  Path home() {
    return pathIn("HOME").orElseGet(() -> path(System.getProperty("user.home")));
  }

  static Path resolve(Path folder, String name) {
    return PathCodec.resolve(folder, Bytes.utf8(name)).normalize();
  }

  /** The non-empty parts of a text between any of the separator characters. */
  static List<String> split(String text, String separators) {
    List<String> parts = new ArrayList<>();
    for (StringTokenizer tokens = new StringTokenizer(text, separators); tokens.hasMoreTokens(); ) {
      parts.add(tokens.nextToken());
    }
    return parts;
  }
}
