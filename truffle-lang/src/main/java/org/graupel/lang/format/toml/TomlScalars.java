package org.graupel.lang.format.toml;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.time.Month;
import java.time.Year;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.graupel.lang.format.TextScanner;
import org.graupel.lang.format.ValueBuilder;

/** TOML's Booleans, numbers, dates and times. */
final class TomlScalars<V> {
  private final TextScanner in;
  private final ValueBuilder<V> builder;
  private final boolean timestamps;

  TomlScalars(TextScanner in, ValueBuilder<V> builder, boolean timestamps) {
    this.in = in;
    this.builder = builder;
    this.timestamps = timestamps;
  }

  V read() {
    int start = in.position;
    if (in.take("true")) {
      return builder.ofBoolean(true);
    } else if (in.take("false")) {
      return builder.ofBoolean(false);
    } else if (digitsThen(4, '-')) {
      return timestamp(dateAndTime(), start);
    } else if (digitsThen(2, ':')) {
      return timestamp(time(), start);
    }
    int radix = in.take("0x") ? 16 : in.take("0o") ? 8 : in.take("0b") ? 2 : 10;
    if (radix == 10) {
      return decimal();
    }
    skipDigits(radix);
    return integer(start + 2, radix);
  }

  private V decimal() {
    int start = in.position;
    boolean negative = !in.take('+') && in.take('-');
    if (in.take("inf")) {
      return builder.ofDouble(negative ? Double.NEGATIVE_INFINITY : Double.POSITIVE_INFINITY);
    } else if (in.take("nan")) {
      return builder.ofDouble(Math.copySign(Double.NaN, negative ? -1 : 1));
    } else if (!in.isDigit(0)) {
      throw in.expected("a TOML value");
    }
    if (!in.take('0')) {
      skipDigits(10);
    }
    int integerEnd = in.position;
    if (in.take('.')) {
      skipDigits(10);
    }
    if (in.take('e') || in.take('E')) {
      in.position += in.peek() == '+' || in.peek() == '-' ? 1 : 0;
      skipDigits(10);
    }
    if (in.position == integerEnd) {
      return integer(start, 10);
    }
    double value = Double.parseDouble(in.since(start).replace("_", ""));
    if (Double.isInfinite(value)) {
      throw in.error("too large float", start);
    }
    return builder.ofDouble(value);
  }

  private V integer(int start, int radix) {
    try {
      return builder.ofLong(Long.parseLong(in.since(start).replace("_", ""), radix));
    } catch (NumberFormatException e) {
      throw in.error("too large integer: it does not fit in 64 bits", start);
    }
  }

  private void skipDigits(int radix) {
    do {
      in.digits(1, radix);
    } while (in.take('_') || Character.digit(in.peek(), radix) >= 0);
  }

  private V timestamp(String text, int start) {
    if (!timestamps) {
      throw in.error(
          "Dates and times are not supported without the feature 'parse-toml-timestamps'", start);
    }
    List<byte[]> names = new ArrayList<>(List.of(ascii("_type"), ascii("value")));
    List<V> values = new ArrayList<>();
    values.add(builder.ofString(ascii("timestamp")));
    values.add(builder.ofString(ascii(text)));
    return builder.ofAttrs(names, values);
  }

  private String dateAndTime() {
    int start = in.position;
    long year = in.digits(4, 10);
    in.expect('-');
    int month = field("month", 1, 12);
    in.expect('-');
    field("day", 1, Month.of(month).length(Year.isLeap(year)));
    String date = in.since(start);
    if (in.take('T') || in.take('t') || (in.isDigit(1) && in.take(' '))) {
      return date + "T" + time() + offset();
    }
    return date;
  }

  /** Nix writes fractions of a second in groups of three digits, and at most nine. */
  private String time() {
    int start = in.position;
    field("hour", 0, 23);
    in.expect(':');
    field("minute", 0, 59);
    in.expect(':');
    field("second", 0, 60);
    String time = in.since(start);
    if (!in.take('.')) {
      return time;
    }
    int fractionStart = in.position;
    do {
      in.digits(1, 10);
    } while (in.isDigit(0));
    String fraction = (in.since(fractionStart) + "00000000").substring(0, 9);
    while (fraction.endsWith("000")) {
      fraction = fraction.substring(0, fraction.length() - 3);
    }
    return fraction.isEmpty() ? time : time + "." + fraction;
  }

  private String offset() {
    int start = in.position;
    if (in.take('Z') || in.take('z')) {
      return "Z";
    }
    if (!in.take('+') && !in.take('-')) {
      return "";
    }
    String sign = in.since(start);
    int hours = field("hour", 0, 24);
    in.expect(':');
    int minutes = hours * 60 + field("minute", 0, 60);
    return minutes == 0
        ? "Z"
        : String.format(Locale.ROOT, "%s%02d:%02d", sign, minutes / 60, minutes % 60);
  }

  private int field(String name, int min, int max) {
    int value = (int) in.digits(2, 10);
    if (value < min || value > max) {
      throw in.error("there is no " + name + " " + value, in.position - 2);
    }
    return value;
  }

  private boolean digitsThen(int count, char separator) {
    for (int i = 0; i < count; i++) {
      if (!in.isDigit(i)) {
        return false;
      }
    }
    return in.peek(count) == separator;
  }

  private static byte[] ascii(String text) {
    return text.getBytes(US_ASCII);
  }
}
