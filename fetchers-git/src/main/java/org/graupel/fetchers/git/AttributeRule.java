package org.graupel.fetchers.git;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.BooleanSupplier;
import org.eclipse.jgit.errors.InvalidPatternException;
import org.eclipse.jgit.ignore.IMatcher;

/**
 * One line of a {@code .gitattributes}, as libgit2 reads it: quotes are ordinary characters, and a
 * leading {@code !} inverts the pattern.
 *
 * @param folder where the file is, with a final slash unless it is the root
 */
record AttributeRule(
    String folder,
    IMatcher pattern,
    boolean ignoresCase,
    boolean inverted,
    boolean foldersOnly,
    Map<String, String> values) {
  // These markers start with a space, so they cannot clash with a real value.
  static final String SET = " set";
  static final String UNSET = " unset";
  static final String UNSPECIFIED = " unspecified";

  private static final String MACRO = "[attr]";

  /**
   * Parses a file into rules, highest precedence first. A file at the root may also define macros.
   */
  static List<AttributeRule> parse(
      String text, String folder, boolean ignoresCase, Map<String, Map<String, String>> macros) {
    List<AttributeRule> rules = new ArrayList<>();
    for (String line : text.replaceFirst("^\uFEFF", "").split("\n", -1)) {
      String[] words = line.strip().split("(?<!\\\\)\\s+", -1);
      String first = words[0];
      if (words.length < 2 || first.startsWith("#")) {
        continue;
      }
      Map<String, String> values = values(words, macros);
      if (!first.startsWith(MACRO)) {
        boolean inverted = first.startsWith("!");
        String glob = first.substring(inverted ? 1 : 0).replaceFirst("/$", "");
        rules.add(
            new AttributeRule(
                folder,
                matcher(fold(glob, ignoresCase)),
                ignoresCase,
                inverted,
                first.endsWith("/"),
                values));
      } else if (folder.isEmpty()) {
        macros.put(first.substring(MACRO.length()), values);
      }
    }
    return rules.reversed();
  }

  private static Map<String, String> values(
      String[] words, Map<String, Map<String, String>> macros) {
    Map<String, String> values = new HashMap<>();
    for (int i = 1; i < words.length && !words[i].startsWith("#"); i++) {
      String word = words[i];
      int equals = word.indexOf('=');
      if (word.startsWith("-") || word.startsWith("!")) {
        values.put(word.substring(1), word.startsWith("-") ? UNSET : UNSPECIFIED);
      } else if (equals >= 0 && equals < word.length() - 1) {
        values.put(word.substring(0, equals), word.substring(equals + 1));
      } else {
        String name = equals < 0 ? word : word.substring(0, equals);
        values.putAll(macros.getOrDefault(name, Map.of()));
        values.put(name, SET);
      }
    }
    return values;
  }

  static IMatcher matcher(String glob) {
    try {
      return glob.replace("/", "").isEmpty()
          ? IMatcher.NO_MATCH
          : IMatcher.createPathMatcher(glob, false);
    } catch (InvalidPatternException e) {
      return IMatcher.NO_MATCH;
    }
  }

  private static String fold(String text, boolean ignoresCase) {
    return ignoresCase ? text.toLowerCase(Locale.ROOT) : text;
  }

  boolean matches(String path, BooleanSupplier isFolder) {
    boolean matched =
        pattern.matches(fold(path.substring(folder.length()), ignoresCase), false, true)
            && (!foldersOnly || isFolder.getAsBoolean());
    return matched != inverted;
  }
}
