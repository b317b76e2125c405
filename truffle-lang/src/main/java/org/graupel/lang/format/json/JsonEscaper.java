package org.graupel.lang.format.json;

import java.util.HexFormat;
import org.graupel.lang.format.ByteSink;
import org.graupel.lang.format.FormatException;
import org.graupel.lang.format.Utf8;

/** Writes strings as {@code builtins.toJSON} does. */
public final class JsonEscaper {
  private JsonEscaper() {}

  /** Appends the string in quotes, or throws {@link FormatException} if it is not UTF-8. */
  public static void appendQuoted(ByteSink sink, byte[] string) {
    sink.append('"');
    int copied = 0;
    int i = 0;
    while (i < string.length) {
      byte c = string[i];
      if (c < 0) {
        int length = Utf8.sequenceLength(string, i);
        if (length <= 0) {
          throw malformed(string, i - length);
        }
        i += length;
      } else if (c < ' ' || c == '"' || c == '\\') {
        sink.append(string, copied, i).append(escape(c));
        copied = ++i;
      } else {
        i++;
      }
    }
    sink.append(string, copied, i).append('"');
  }

  private static String escape(byte c) {
    return switch (c) {
      case '"' -> "\\\"";
      case '\\' -> "\\\\";
      case '\b' -> "\\b";
      case '\f' -> "\\f";
      case '\n' -> "\\n";
      case '\r' -> "\\r";
      case '\t' -> "\\t";
      default -> "\\u00" + HexFormat.of().toHexDigits(c);
    };
  }

  private static FormatException malformed(byte[] string, int index) {
    HexFormat hex = HexFormat.of().withUpperCase();
    return new FormatException(
        index < string.length
            ? "invalid UTF-8 byte at index " + index + ": 0x" + hex.toHexDigits(string[index])
            : "incomplete UTF-8 string; last byte: 0x" + hex.toHexDigits(string[index - 1]));
  }
}
