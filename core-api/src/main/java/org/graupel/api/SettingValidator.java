package org.graupel.api;

import java.util.List;
import org.graupel.store.StoreException;
import org.graupel.store.internal.settings.NixSettings;

/** Checks the value of a setting, and normalises its spelling. */
final class SettingValidator {
  private static final String UNITS = "KMGT";

  private SettingValidator() {}

  /** Booleans become true or false, numbers lose their unit, and lists get single spaces. */
  static String normalise(String name, NixConf.Type type, String value) {
    return switch (type) {
      case BOOLEAN -> bool(name, value);
      case NUMBER -> name.equals("max-jobs") && value.equals("auto") ? value : number(name, value);
      case LIST -> String.join(" ", NixSettings.words(value));
      case TEXT -> text(name, value);
    };
  }

  private static String bool(String name, String value) {
    return switch (value) {
      case "true", "yes", "1" -> "true";
      case "false", "no", "0" -> "false";
      default -> throw invalid(name, value, "true or false");
    };
  }

  private static String number(String name, String value) {
    int unit =
        value.isEmpty()
            ? 0
            : UNITS.indexOf(Character.toUpperCase(value.charAt(value.length() - 1))) + 1;
    try {
      long number = Long.parseUnsignedLong(value, 0, value.length() - Math.min(unit, 1), 10);
      return Long.toUnsignedString(Math.multiplyExact(number, 1L << (10 * unit)));
    } catch (NumberFormatException | ArithmeticException e) {
      throw invalid(name, value, "a whole number, zero or more");
    }
  }

  private static String text(String name, String value) {
    if (name.equals("sandbox") && !List.of("true", "false", "relaxed").contains(value)) {
      throw invalid(name, value, "true, false or relaxed");
    }
    if (name.startsWith("lint-") && !List.of("ignore", "warn", "fatal").contains(value)) {
      throw invalid(name, value, "ignore, warn or fatal");
    }
    return value;
  }

  private static StoreException invalid(String name, String value, String expected) {
    return new StoreException(
        "setting '" + name + "' has invalid value '" + value + "'; it takes " + expected);
  }
}
