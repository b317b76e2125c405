package org.graupel.cli.process;

import java.util.Collection;
import org.graupel.api.Graupel;

/** Words a suggestion for a mistyped command or flag. */
public final class Suggestions {
  private Suggestions() {}

  /** "; did you mean 'x'?" for the closest name, or an empty string if none is close. */
  public static String hint(String typed, Collection<String> names) {
    return Graupel.closestName(typed, names)
        .map(name -> "; did you mean '" + name + "'?")
        .orElse("");
  }
}
