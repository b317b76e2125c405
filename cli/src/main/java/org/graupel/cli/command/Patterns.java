package org.graupel.cli.command;

import java.util.regex.Pattern;
import java.util.regex.PatternSyntaxException;
import org.graupel.cli.args.UsageException;

/** The regular expressions that flags and operands take. */
public final class Patterns {
  private Patterns() {}

  /**
   * Compiles a POSIX extended regular expression. Java's syntax is a superset, apart from classes
   * such as {@code [:alpha:]}.
   */
  public static Pattern compile(String regex) {
    try {
      return Pattern.compile(
          Pattern.compile("\\[:([a-z]+):]")
              .matcher(regex)
              .replaceAll(found -> "\\\\p{" + className(found.group(1)) + "}"));
    } catch (PatternSyntaxException e) {
      throw malformed(regex, e);
    }
  }

  public static UsageException malformed(String regex, PatternSyntaxException cause) {
    return new UsageException(
        "'" + regex + "' is not a regular expression: " + cause.getDescription());
  }

  private static String className(String posix) {
    return posix.equals("xdigit")
        ? "XDigit"
        : Character.toUpperCase(posix.charAt(0)) + posix.substring(1);
  }
}
