package org.graupel.lang.format;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.concurrent.CancellationException;

/** A position in a text, with the steps and refusals that JSON and TOML share. */
public final class TextScanner {
  public static final int END = -1;
  static final int MAX_NESTING = 10_000;

  public final byte[] text;
  public int position;
  private int values;

  /** Starts after the byte-order mark, if there is one. */
  public TextScanner(byte[] text) {
    this.text = text;
    position = peek(0) == 0xef && peek(1) == 0xbb && peek(2) == 0xbf ? 3 : 0;
  }

  public int peek() {
    return peek(0);
  }

  public int peek(int ahead) {
    return position + ahead < text.length ? text[position + ahead] & 0xff : END;
  }

  public boolean take(char c) {
    if (peek() != c) {
      return false;
    }
    position++;
    return true;
  }

  public boolean take(String word) {
    for (int i = 0; i < word.length(); i++) {
      if (peek(i) != word.charAt(i)) {
        return false;
      }
    }
    position += word.length();
    return true;
  }

  public void expect(char c) {
    if (!take(c)) {
      throw expected("'" + c + "'");
    }
  }

  public boolean isDigit(int ahead) {
    return peek(ahead) >= '0' && peek(ahead) <= '9';
  }

  /** Reads a number of exactly {@code count} digits. */
  public long digits(int count, int radix) {
    long value = 0;
    for (int i = 0; i < count; i++) {
      int digit = Character.digit(peek(), radix);
      if (digit < 0) {
        throw expected(radix == 16 ? "a hexadecimal digit" : "a digit");
      }
      value = value * radix + digit;
      position++;
    }
    return value;
  }

  /** Steps over one character that is not ASCII. */
  public void skipMultibyte() {
    int length = Utf8.sequenceLength(text, position);
    if (length <= 0) {
      throw error("invalid UTF-8", position);
    }
    position += length;
  }

  /** The ASCII text from {@code start} to here. */
  public String since(int start) {
    return new String(text, start, position - start, ISO_8859_1);
  }

  /** To be called for each value: refuses deep nesting, and notices an interrupt. */
  public void checkLimits(int depth) {
    if (depth > MAX_NESTING) {
      throw error("values are nested more than " + MAX_NESTING + " deep", position);
    }
    if ((++values & 0xfff) == 0 && Thread.currentThread().isInterrupted()) {
      throw new CancellationException("interrupted while parsing");
    }
  }

  /** Returns the string that began at {@code start}, unless Nix cannot hold it. */
  public byte[] withoutNullBytes(byte[] string, int start) {
    for (byte c : string) {
      if (c == 0) {
        String shown = new String(string, UTF_8).replace('\0', '␀');
        throw error(
            "input string '"
                + shown
                + "' cannot be represented as Nix string because it contains null bytes",
            start);
      }
    }
    return string;
  }

  public FormatException expected(String what) {
    int c = peek();
    String found;
    if (c == END) {
      found = "end of input";
    } else if (c == '\n') {
      found = "end of line";
    } else if (c == '\r') {
      found = "carriage return";
    } else if (c == 0xc2 && peek(1) == 0xa0) {
      found = "no-break space";
    } else if (c == 0xe2 && peek(1) == 0x80 && peek(2) >= 0x98 && peek(2) <= 0x9f) {
      found = "curly quote";
    } else if (c >= ' ' && c < 0x7f) {
      found = "'" + (char) c + "'";
    } else {
      found = "byte 0x%02X".formatted(c);
    }
    return error("unexpected " + found + ", expected " + what, position);
  }

  public FormatException error(String cause, int offset) {
    int line = 1;
    int lineStart = 0;
    for (int i = 0; i < offset; i++) {
      if (text[i] == '\n') {
        line++;
        lineStart = i + 1;
      }
    }
    return new FormatException(cause + " at line " + line + ", column " + (offset - lineStart + 1));
  }
}
