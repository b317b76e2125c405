package org.graupel.cli.args;

import java.util.List;
import org.graupel.cli.process.ByteStrings;

/**
 * One flag of a command.
 *
 * @param spellings its names with their dashes; the first is the usual one
 * @param labels a placeholder for each value that follows it; one that ends in "..." takes all
 *     remaining words
 * @param help one line on what it does; empty for a flag that the help leaves out
 */
public record Flag(List<String> spellings, List<String> labels, String help, Kind kind) {
  /** How the parser handles a flag. */
  public enum Kind {
    /** The command reads it from the {@link Arguments}. */
    PLAIN,
    /** It assigns its value, or true if it takes none, to the setting of the same name. */
    SETTING,
    /** A flag of Nix that Graupel rejects with an error. */
    UNSUPPORTED
  }

  /** A flag declared as its help shows it, such as {@code "--attr -A PATH"}. */
  public static Flag of(String declaration, String help) {
    return declare(declaration, help, Kind.PLAIN);
  }

  public static Flag setting(String declaration, String help) {
    return declare(declaration, help, Kind.SETTING);
  }

  /** Declares one or more flags of Nix that Graupel does not support. */
  public static Flag unsupported(String spellings) {
    return declare(spellings, "", Kind.UNSUPPORTED);
  }

  private static Flag declare(String declaration, String help, Kind kind) {
    List<String> words = ByteStrings.words(declaration);
    int names = 0;
    while (names < words.size() && words.get(names).startsWith("-")) {
      names++;
    }
    return new Flag(words.subList(0, names), words.subList(names, words.size()), help, kind);
  }

  public String name() {
    return spellings.getFirst();
  }
}
