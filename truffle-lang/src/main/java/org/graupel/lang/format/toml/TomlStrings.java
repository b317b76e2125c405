package org.graupel.lang.format.toml;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Arrays;
import org.graupel.lang.format.ByteSink;
import org.graupel.lang.format.TextScanner;

/** The free text of a TOML document: names, strings, comments and space. */
final class TomlStrings {
  private final TextScanner in;

  TomlStrings(TextScanner in) {
    this.in = in;
  }

  /** One part of a dotted key. */
  byte[] name() {
    if (in.peek() == '"' || in.peek() == '\'') {
      return quoted(1);
    }
    int start = in.position;
    while (isBare(in.peek())) {
      in.position++;
    }
    if (in.position == start) {
      throw in.expected("a key");
    }
    return Arrays.copyOfRange(in.text, start, in.position);
  }

  byte[] string() {
    return quoted(in.peek(1) == in.peek() && in.peek(2) == in.peek() ? 3 : 1);
  }

  void skipSpace() {
    while (in.peek() == ' ' || in.peek() == '\t') {
      in.position++;
    }
  }

  void skipComment() {
    boolean more = true;
    while (more) {
      more = takePrintable();
    }
  }

  boolean takeNewline() {
    return in.take('\n') || in.take("\r\n");
  }

  private byte[] quoted(int quotes) {
    int start = in.position;
    char quote = (char) in.peek();
    boolean multiline = quotes > 1;
    in.position += quotes;
    if (multiline) {
      takeNewline();
    }
    ByteSink sink = new ByteSink();
    while (true) {
      int from = in.position;
      if (in.take(quote)) {
        // Up to two quotes of the text may stand right before the closing three.
        while (multiline && in.position - from < 5 && in.peek() == quote) {
          in.position++;
        }
        if (in.position - from >= quotes) {
          sink.append(in.text, from, in.position - quotes);
          return in.withoutNullBytes(sink.toByteArray(), start);
        }
      } else if (quote == '"' && in.take('\\')) {
        escape(sink, multiline);
        continue;
      } else if (!takePrintable() && !(multiline && takeNewline())) {
        throw in.expected("the end of the string");
      }
      sink.append(in.text, from, in.position);
    }
  }

  private void escape(ByteSink sink, boolean multiline) {
    int start = in.position - 1;
    int c = in.peek();
    int index = "\"\\bfnrt".indexOf(c);
    if (index >= 0) {
      in.position++;
      sink.append("\"\\\b\f\n\r\t".charAt(index));
    } else if (in.take('u') || in.take('U')) {
      long codePoint = in.digits(c == 'u' ? 4 : 8, 16);
      if (codePoint > Character.MAX_CODE_POINT || (codePoint >= 0xd800 && codePoint <= 0xdfff)) {
        throw in.error("'" + in.since(start) + "' is not a Unicode character", start);
      }
      sink.append(Character.toString((int) codePoint).getBytes(UTF_8));
    } else {
      skipSpace();
      if (!multiline || !takeNewline()) {
        throw in.error("unknown escape sequence", start);
      }
      do {
        skipSpace();
      } while (takeNewline());
    }
  }

  private boolean takePrintable() {
    int c = in.peek();
    if (c >= 0x80) {
      in.skipMultibyte();
    } else if (c == '\t' || (c >= ' ' && c != 0x7f)) {
      in.position++;
    } else {
      return false;
    }
    return true;
  }

  private static boolean isBare(int c) {
    return c == '_' || c == '-' || (c < 0x80 && Character.isLetterOrDigit(c));
  }
}
