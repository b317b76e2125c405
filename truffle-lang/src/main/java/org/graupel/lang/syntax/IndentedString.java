package org.graupel.lang.syntax;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.graupel.lang.source.Position;
import org.graupel.lang.value.NixString;

/** The pieces of a {@code ''…''} string, from which it strips the common indentation. */
final class IndentedString {
  private final Position position;

  /** Byte arrays and interpolations. */
  private final List<Object> pieces = new ArrayList<>();

  private int indentation = Integer.MAX_VALUE;

  /** The spaces that the current line has begun with; -1 once something else followed. */
  private int leading;

  IndentedString(Position position) {
    this.position = position;
  }

  void text(byte[] text) {
    pieces.add(text);
    for (byte c : text) {
      if (c == '\n') {
        leading = 0;
      } else if (c != ' ') {
        endIndentation();
      } else if (leading >= 0) {
        leading++;
      }
    }
  }

  /**
   * An escaped space or line break does not count as indentation, though it is stripped as such.
   */
  void escape(byte... text) {
    pieces.add(text);
    endIndentation();
  }

  void interpolation(Expr.Part part) {
    pieces.add(part);
    endIndentation();
  }

  private void endIndentation() {
    if (leading >= 0) {
      indentation = Math.min(indentation, leading);
      leading = -1;
    }
  }

  Expr finish() {
    List<Expr.Part> parts = new ArrayList<>();
    int toStrip = indentation;
    for (int i = 0; i < pieces.size(); i++) {
      if (pieces.get(i) instanceof byte[] text) {
        int length = 0;
        for (byte c : text) {
          if (c == ' ' && toStrip > 0) {
            toStrip--;
          } else {
            toStrip = c == '\n' ? indentation : 0;
            text[length++] = c;
          }
        }
        length = i == pieces.size() - 1 ? withoutBlankLastLine(text, length) : length;
        if (length > 0) {
          parts.add(
              new Expr.Part(position, LiteralParser.string(position, Arrays.copyOf(text, length))));
        }
      } else {
        parts.add((Expr.Part) pieces.get(i));
        toStrip = 0;
      }
    }
    if (parts.isEmpty()) {
      return LiteralParser.string(position, new byte[0]);
    }
    Expr first = parts.getFirst().value();
    boolean constant =
        parts.size() == 1
            && first instanceof Expr.Literal literal
            && literal.value() instanceof NixString;
    return constant ? first : new Expr.Interpolation(position, false, parts);
  }

  private static int withoutBlankLastLine(byte[] text, int length) {
    int end = length;
    while (end > 0 && text[end - 1] == ' ') {
      end--;
    }
    return end > 0 && text[end - 1] == '\n' ? end : length;
  }
}
