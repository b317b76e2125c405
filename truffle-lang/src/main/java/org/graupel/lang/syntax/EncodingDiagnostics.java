package org.graupel.lang.syntax;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Locale;
import org.graupel.lang.source.NixError;
import org.graupel.lang.source.Position;
import org.graupel.lang.source.SourceFile;
import org.jspecify.annotations.Nullable;

/** Names the cause when an editor or a web page put something into a file that Nix refuses. */
final class EncodingDiagnostics {
  private EncodingDiagnostics() {}

  /** The error for a file that is not UTF-8 from its first bytes on, or null. */
  static @Nullable NixError wrongEncoding(SourceFile file) {
    byte[] text = file.text();
    if (text.length < 2) {
      return null;
    }
    boolean marked = (text[0] == -1 && text[1] == -2) || (text[0] == -2 && text[1] == -1);
    boolean alternating =
        text.length >= 4
            && (text[0] == 0) != (text[1] == 0)
            && (text[0] == 0) == (text[2] == 0)
            && (text[1] == 0) == (text[3] == 0);
    return marked || alternating
        ? NixError.syntax(
                "syntax error, the file is encoded as UTF-16 or UTF-32", new Position(file, 0))
            .hint("Save it as UTF-8 without a byte-order mark.")
        : null;
  }

  static NixError at(Position position) {
    byte[] text = position.file().text();
    int offset = position.offset();
    int c = new String(text, offset, Math.min(4, text.length - offset), UTF_8).codePointAt(0);
    String code = String.format(Locale.ROOT, "(U+%04X)", c);
    return switch (c) {
      case 0xfeff ->
          error(
              position,
              "byte-order mark " + code,
              "Save the file as UTF-8 without a byte-order mark.");
      case 0xa0, 0x2007, 0x202f ->
          error(position, "no-break space " + code, "Replace it with an ordinary space.");
      case 0x2018, 0x2019, 0x201a, 0x201c, 0x201d, 0x201e ->
          error(
              position,
              "curly quote " + Character.toString(c) + " " + code,
              "Strings take straight quotes: \"…\" or ''…''.");
      case 0x2010, 0x2011, 0x2013, 0x2014, 0x2212 ->
          error(position, "dash " + Character.toString(c) + " " + code, "Replace it with '-'.");
      case 0x2026 -> error(position, "ellipsis character " + code, "Replace it with three dots.");
      case '\'' -> error(position, "single quote", "Strings take \"…\" or ''…''.");
      case 0xfffd ->
          error(
              position,
              String.format(Locale.ROOT, "byte 0x%02X, which is not UTF-8", text[offset] & 0xff),
              "Save the file as UTF-8.");
      default -> {
        boolean invisible =
            Character.isISOControl(c)
                || Character.isSpaceChar(c)
                || Character.getType(c) == Character.FORMAT;
        yield invisible
            ? error(
                position, "invisible character " + code, "Delete it, or replace it with a space.")
            : error(
                position,
                "character '" + Character.toString(c) + "'",
                c < 128
                    ? null
                    : "Outside strings and comments Nix takes ASCII only; put such a name in quotes.");
      }
    };
  }

  private static NixError error(Position position, String what, @Nullable String remedy) {
    return NixError.syntax("syntax error, unexpected " + what, position).hint(remedy);
  }
}
