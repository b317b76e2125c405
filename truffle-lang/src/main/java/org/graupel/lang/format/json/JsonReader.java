package org.graupel.lang.format.json;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.graupel.lang.format.ByteSink;
import org.graupel.lang.format.TextScanner;
import org.graupel.lang.format.ValueBuilder;

/**
 * Reads JSON as {@code builtins.fromJSON} does.
 *
 * <p>Jackson is not used: it guesses other encodings, lets lone surrogates through, and would turn
 * every string into UTF-16 only for us to turn it back.
 */
public final class JsonReader<V> {
  /** Any number with this many digits fits a long. */
  private static final int SAFE_DIGITS = 18;

  private final TextScanner in;
  private final ValueBuilder<V> builder;

  private JsonReader(byte[] text, ValueBuilder<V> builder) {
    this.in = new TextScanner(text);
    this.builder = builder;
  }

  /** Reads one document, nested at most 10,000 deep, or throws {@code FormatException}. */
  public static <V> V parse(byte[] text, ValueBuilder<V> builder) {
    JsonReader<V> reader = new JsonReader<>(text, builder);
    V value = reader.value(0);
    // Nix takes a null byte for the end of the text.
    if (reader.skipSpace() > 0) {
      throw reader.in.expected("end of input");
    }
    return value;
  }

  private V value(int depth) {
    int c = skipSpace();
    if (c == '"') {
      return builder.ofString(string());
    } else if (c == '{') {
      return object(depth + 1);
    } else if (c == '[') {
      return array(depth + 1);
    } else if (c == '-' || in.isDigit(0)) {
      return number();
    } else if (in.take("true")) {
      return builder.ofBoolean(true);
    } else if (in.take("false")) {
      return builder.ofBoolean(false);
    } else if (in.take("null")) {
      return builder.ofNull();
    }
    throw in.expected("a JSON value");
  }

  private V array(int depth) {
    List<V> elements = new ArrayList<>();
    for (boolean more = open(']', depth); more; more = separator(']', depth)) {
      elements.add(value(depth));
    }
    return builder.ofList(elements);
  }

  private V object(int depth) {
    List<byte[]> names = new ArrayList<>();
    List<V> values = new ArrayList<>();
    for (boolean more = open('}', depth); more; more = separator('}', depth)) {
      if (skipSpace() != '"') {
        throw in.expected("a name in double quotes");
      }
      names.add(string());
      skipSpace();
      in.expect(':');
      values.add(value(depth));
    }
    return builder.ofAttrs(names, values);
  }

  private boolean open(char closer, int depth) {
    in.checkLimits(depth);
    in.position++;
    skipSpace();
    return !in.take(closer);
  }

  private boolean separator(char closer, int depth) {
    in.checkLimits(depth);
    int c = skipSpace();
    if (c != ',' && c != closer) {
      throw in.expected("',' or '" + closer + "'");
    }
    in.position++;
    return c == ',';
  }

  private byte[] string() {
    int start = in.position++;
    skipPlainText();
    if (in.take('"')) {
      return Arrays.copyOfRange(in.text, start + 1, in.position - 1);
    }
    ByteSink sink = new ByteSink().append(in.text, start + 1, in.position);
    while (!in.take('"')) {
      if (!in.take('\\')) {
        throw in.expected("'\"' (control characters must be escaped)");
      }
      escape(sink);
      int from = in.position;
      skipPlainText();
      sink.append(in.text, from, in.position);
    }
    return builder.takesNullBytes()
        ? sink.toByteArray()
        : in.withoutNullBytes(sink.toByteArray(), start);
  }

  private void skipPlainText() {
    for (int c = in.peek(); c >= ' ' && c != '"' && c != '\\'; c = in.peek()) {
      if (c < 0x80) {
        in.position++;
      } else {
        in.skipMultibyte();
      }
    }
  }

  private void escape(ByteSink sink) {
    int start = in.position - 1;
    if (in.take('u')) {
      char unit = (char) in.digits(4, 16);
      int codePoint = unit;
      if (Character.isSurrogate(unit)) {
        char low = in.take("\\u") ? (char) in.digits(4, 16) : 0;
        if (!Character.isSurrogatePair(unit, low)) {
          throw in.error("half of a surrogate pair", start);
        }
        codePoint = Character.toCodePoint(unit, low);
      }
      sink.append(Character.toString(codePoint).getBytes(UTF_8));
      return;
    }
    int index = "\"\\/bfnrt".indexOf(in.peek());
    if (index < 0) {
      throw in.expected("one of \"\\/bfnrtu after a backslash");
    }
    in.position++;
    sink.append("\"\\/\b\f\n\r\t".charAt(index));
  }

  private V number() {
    int start = in.position;
    boolean negative = in.take('-');
    long magnitude = in.take('0') ? 0 : digits();
    int integerEnd = in.position;
    if (in.take('.')) {
      digits();
    }
    if (in.take('e') || in.take('E')) {
      in.position += in.peek() == '+' || in.peek() == '-' ? 1 : 0;
      digits();
    }
    if (in.position == integerEnd && integerEnd - start <= SAFE_DIGITS) {
      return builder.ofLong(negative ? -magnitude : magnitude);
    }
    String literal = in.since(start);
    if (in.position == integerEnd && literal.length() <= 20) {
      BigInteger integer = new BigInteger(literal);
      if (integer.bitLength() < 64) {
        return builder.ofLong(integer.longValue());
      }
      // Integers that not even 64 unsigned bits hold become floats.
      if (!negative && integer.bitLength() == 64) {
        V unsigned = builder.ofUnsigned(literal);
        if (unsigned == null) {
          throw in.error(
              "unsigned json number " + literal + " outside of Nix integer range", start);
        }
        return unsigned;
      }
    }
    double value = Double.parseDouble(literal);
    if (Double.isInfinite(value)) {
      throw in.error("number overflow parsing '" + literal + "'", start);
    }
    return builder.ofDouble(value);
  }

  /** Reads one or more digits. Their value wraps round if there are many. */
  private long digits() {
    long value = in.digits(1, 10);
    while (in.isDigit(0)) {
      value = value * 10 + (in.text[in.position++] - '0');
    }
    return value;
  }

  private int skipSpace() {
    int c = in.peek();
    while (c == ' ' || c == '\n' || c == '\t' || c == '\r') {
      in.position++;
      c = in.peek();
    }
    return c;
  }
}
