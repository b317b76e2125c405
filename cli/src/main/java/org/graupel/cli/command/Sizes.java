package org.graupel.cli.command;

import java.util.Locale;
import org.graupel.cli.args.UsageException;

/** Numbers of bytes, as Nix's commands read and show them. */
public final class Sizes {
  private static final String UNITS = "KMGTPE";

  private Sizes() {}

  /** The value of a flag, such as {@code 10G}. */
  public static long parse(String flag, String text) {
    int unit =
        text.isEmpty()
            ? 0
            : UNITS.indexOf(Character.toUpperCase(text.charAt(text.length() - 1))) + 1;
    try {
      long number = Long.parseLong(text, 0, text.length() - Math.min(unit, 1), 10);
      return Math.max(0, Math.multiplyExact(number, 1L << (10 * unit)));
    } catch (NumberFormatException | ArithmeticException e) {
      throw new UsageException("flag '" + flag + "' takes a size such as 500M, not '" + text + "'");
    }
  }

  public static String show(long bytes) {
    int unit = 0;
    while (bytes >> (10 * (unit + 1)) > 1024) {
      unit++;
    }
    return String.format(
        Locale.ROOT, "%.1f %ciB", bytes / Math.pow(1024, unit + 1), UNITS.charAt(unit));
  }
}
