package org.graupel.cli.command;

import java.util.regex.Pattern;
import java.util.regex.PatternSyntaxException;
import org.graupel.cli.args.UsageException;

/** The regular expressions that flags and operands take. */
public final class Patterns {
  private Patterns() {}

  /** Java's syntax holds that of POSIX's extended expressions, once classes are spelled its way. */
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
