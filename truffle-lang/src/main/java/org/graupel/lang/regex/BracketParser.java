package org.graupel.lang.regex;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.util.BitSet;
import java.util.List;
import java.util.Locale;

/** Reads one bracket expression, such as {@code [^a-z[:digit:]]}, in the C locale. */
final class BracketParser {
  private static final int NONE = -1;

  /** POSIX's names for the ASCII characters that are not letters, in order. */
  private static final String CHARACTER_NAMES =
      """
      NUL SOH STX ETX EOT ENQ ACK alert backspace tab newline vertical-tab form-feed \
      carriage-return SO SI DLE DC1 DC2 DC3 DC4 NAK SYN ETB CAN EM SUB ESC IS4 IS3 IS2 IS1 space \
      exclamation-mark quotation-mark number-sign dollar-sign percent-sign ampersand apostrophe \
      left-parenthesis right-parenthesis asterisk plus-sign comma hyphen period slash zero one two \
      three four five six seven eight nine colon semicolon less-than-sign equals-sign \
      greater-than-sign question-mark commercial-at left-square-bracket backslash \
      right-square-bracket circumflex underscore grave-accent left-curly-bracket vertical-line \
      right-curly-bracket tilde DEL\
      """;

  private final byte[] pattern;
  private final int start;
  private final BitSet bytes = new BitSet(256);
  private int position;

  BracketParser(byte[] pattern, int start) {
    this.pattern = pattern;
    this.start = start;
    this.position = start + 1;
  }

  /** The offset after the closing bracket. */
  int end() {
    return position + 1;
  }

  BitSet parse() {
    boolean negated = at(position) == '^';
    if (negated) {
      position++;
    }
    // The first item may be a plain ']' or '-'.
    int previous = item();
    while (at(position) != ']') {
      if (at(position) == '-' && at(position + 1) != ']') {
        range(previous);
        previous = NONE;
      } else {
        previous = item();
      }
    }
    if (negated) {
      bytes.flip(0, 256);
    }
    return bytes;
  }

  /** Adds one item, and returns its byte if a range may start from it. */
  private int item() {
    if (!atNamedItem()) {
      return add(at(position++));
    }
    int offset = position;
    int kind = at(position + 1);
    position += 2;
    while (at(position) != kind) {
      position++;
    }
    String name = new String(pattern, offset + 2, position - offset - 2, ISO_8859_1);
    if (at(position + 1) != ']') {
      throw RegexException.syntax("'[" + (char) kind + "' is never closed", offset);
    }
    position += 2;
    if (kind == ':') {
      addClass(name, offset);
      return NONE;
    }
    int c = add(namedCharacter(name, offset));
    if (kind == '.') {
      return c;
    }
    add(Character.toLowerCase(c));
    add(Character.toUpperCase(c));
    return NONE;
  }

  private void range(int from) {
    int dash = position++;
    if (from == NONE || atNamedItem()) {
      throw RegexException.syntax("'-' must stand first, last or between two characters", dash);
    }
    // Nix compares bytes as signed numbers.
    byte to = (byte) at(position++);
    if ((byte) from > to) {
      throw RegexException.syntax("the ends of a range are the wrong way round", dash);
    }
    for (int c = (byte) from; c <= to; c++) {
      bytes.set(c & 0xff);
    }
  }

  private void addClass(String name, int offset) {
    String ranges =
        switch (name.toLowerCase(Locale.ROOT)) {
          case "alnum" -> "09AZaz";
          case "alpha" -> "AZaz";
          case "blank" -> "\t\t  ";
          case "cntrl" -> "\0\37\177\177";
          case "digit", "d" -> "09";
          case "graph" -> "!~";
          case "lower" -> "az";
          case "print" -> " ~";
          case "punct" -> "!/:@[`{~";
          case "space", "s" -> "\t\r  ";
          case "upper" -> "AZ";
          case "w" -> "09AZ__az";
          case "xdigit" -> "09AFaf";
          default -> throw RegexException.syntax("unknown class '" + name + "'", offset);
        };
    for (int i = 0; i < ranges.length(); i += 2) {
      bytes.set(ranges.charAt(i), ranges.charAt(i + 1) + 1);
    }
  }

  private static int namedCharacter(String name, int offset) {
    List<String> names = List.of(CHARACTER_NAMES.split(" ", -1));
    int index = 0;
    for (char c = 0; c < 128; c++) {
      if (name.equals(Character.isLetter(c) ? String.valueOf(c) : names.get(index++))) {
        return c;
      }
    }
    throw RegexException.syntax("unknown character name '" + name + "'", offset);
  }

  private boolean atNamedItem() {
    return at(position) == '[' && ".:=".indexOf(at(position + 1)) >= 0;
  }

  private int add(int c) {
    bytes.set(c);
    return c;
  }

  private int at(int offset) {
    if (offset >= pattern.length) {
      throw RegexException.syntax("'[' is never closed", start);
    }
    return pattern[offset] & 0xff;
  }
}
