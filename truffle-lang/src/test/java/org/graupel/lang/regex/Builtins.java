package org.graupel.lang.regex;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.graupel.lang.format.NixOracle.quote;

import java.util.ArrayList;
import java.util.List;
import org.graupel.lang.format.Printed;

/** What {@code builtins.match} and {@code builtins.split} would print. */
final class Builtins {
  private Builtins() {}

  static Regex compile(String pattern) {
    return Regex.compile(pattern.getBytes(ISO_8859_1));
  }

  static String match(String pattern, String subject) {
    int[] match = compile(pattern).match(subject.getBytes(ISO_8859_1));
    return match == null ? "null" : groups(match, subject);
  }

  static String split(String pattern, String subject) {
    List<String> parts = new ArrayList<>();
    int end = 0;
    for (int[] match : compile(pattern).findAll(subject.getBytes(ISO_8859_1))) {
      parts.add(quote(subject.substring(end, match[0])));
      parts.add(groups(match, subject));
      end = match[1];
    }
    parts.add(quote(subject.substring(end)));
    return new Printed().ofList(parts);
  }

  private static String groups(int[] match, String subject) {
    List<String> groups = new ArrayList<>();
    for (int i = 2; i < match.length; i += 2) {
      groups.add(match[i] < 0 ? "null" : quote(subject.substring(match[i], match[i + 1])));
    }
    return new Printed().ofList(groups);
  }
}
