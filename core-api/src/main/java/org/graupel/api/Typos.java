package org.graupel.api;

import java.util.Collection;
import java.util.Optional;
import org.graupel.lang.source.Suggestions;

/** Suggests corrections for mistyped names of settings, channels, packages and the like. */
final class Typos {
  private Typos() {}

  static Optional<String> closest(String typed, Collection<String> names) {
    int limit = Math.clamp(typed.replace("-", "").length() / 3, 1, 3);
    String closest = null;
    for (String name : names) {
      if (Math.abs(name.length() - typed.length()) <= limit) {
        int distance = Suggestions.distance(typed, name);
        if (distance <= limit) {
          closest = name;
          limit = distance - 1;
        }
      }
    }
    return Optional.ofNullable(closest);
  }

  /** "; did you mean 'x'?" for the closest name, or an empty string if none is close. */
  static String hint(String typed, Collection<String> names) {
    return closest(typed, names).map(name -> "; did you mean '" + name + "'?").orElse("");
  }
}
