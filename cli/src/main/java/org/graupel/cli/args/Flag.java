package org.graupel.cli.args;

import java.util.List;
import org.graupel.cli.process.ByteStrings;

/**
 * One flag of a command.
 *
 * @param spellings its names with their dashes; the first is the usual one
 * @param labels a placeholder for each value that follows it; one with "..." takes all the rest
 * @param help one line on what it does; empty for a flag that the help leaves out
 */
public record Flag(List<String> spellings, List<String> labels, String help, Kind kind) {
  /** What giving a flag leads to. */
  public enum Kind {
    /** The command asks for it. */
    PLAIN,
    /** It assigns the setting of its own name: its value, or else true. */
    SETTING,
    /** Nix has it, and we refuse it. */
    UNSUPPORTED
  }

  /** A flag declared as its help shows it, such as {@code "--attr -A PATH"}. */
  public static Flag of(String declaration, String help) {
    return declare(declaration, help, Kind.PLAIN);
  }

  public static Flag setting(String declaration, String help) {
    return declare(declaration, help, Kind.SETTING);
  }

  /** Any number of Nix's flags that we lack. */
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
