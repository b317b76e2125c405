package org.graupel.fetchers.git;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.graupel.fetchers.git.AttributeRule.SET;
import static org.graupel.fetchers.git.AttributeRule.UNSET;

import java.io.IOException;
import java.util.Locale;
import java.util.Objects;
import java.util.Set;
import org.eclipse.jgit.lib.Config;

/**
 * Converts a checked-out file back to its stored form, as Git's "clean" step does. Like libgit2 it
 * handles line ends and {@code ident}, and runs no filter programs.
 */
record CleanFilter(LineEnds lineEnds, boolean ident) {
  enum LineEnds {
    KEPT,
    CONVERTED,
    CONVERTED_IF_TEXT
  }

  static CleanFilter of(String path, GitAttributes attributes, Config config) throws IOException {
    return new CleanFilter(
        lineEnds(path, attributes, config), attributes.get(path, "ident").equals(SET));
  }

  private static LineEnds lineEnds(String path, GitAttributes attributes, Config config)
      throws IOException {
    for (String name : new String[] {"text", "crlf"}) {
      String value = attributes.get(path, name);
      if (value.equals(UNSET)) {
        return LineEnds.KEPT;
      } else if (value.equals("auto")) {
        return LineEnds.CONVERTED_IF_TEXT;
      } else if (value.equals(SET) || value.equals("input")) {
        return LineEnds.CONVERTED;
      }
    }
    if (Set.of("lf", "crlf").contains(attributes.get(path, "eol"))) {
      return LineEnds.CONVERTED;
    }
    String automatic = Objects.requireNonNullElse(config.getString("core", null, "autocrlf"), "no");
    return Set.of("false", "no", "off", "0").contains(automatic.toLowerCase(Locale.ROOT))
        ? LineEnds.KEPT
        : LineEnds.CONVERTED_IF_TEXT;
  }

  boolean changesNothing() {
    return lineEnds == LineEnds.KEPT && !ident;
  }

  /** The file as it would be stored, given the blob that the index has for it. */
  byte[] apply(byte[] contents, byte[] staged) {
    String text = new String(contents, ISO_8859_1);
    if (lineEnds == LineEnds.CONVERTED
        || (lineEnds == LineEnds.CONVERTED_IF_TEXT
            && !isBinary(text)
            && text.replace("\r\n", "").indexOf('\r') < 0
            && new String(staged, ISO_8859_1).indexOf('\r') < 0)) {
      text = text.replace("\r\n", "\n");
    }
    // Unlike Git, libgit2 collapses only the first keyword.
    int start = ident && !isBinary(text) ? text.indexOf("$Id") : -1;
    int end = start < 0 ? -1 : text.indexOf('$', start + 1);
    return (end < 0 ? text : text.substring(0, start) + "$Id" + text.substring(end))
        .getBytes(ISO_8859_1);
  }

  /** Git's guess: a NUL, or more than one control character in 128. */
  private static boolean isBinary(String text) {
    long controls =
        text.chars()
            .filter(c -> c == 0x7f || (c < ' ' && "\b\t\n\013\f\r\033".indexOf(c) < 0))
            .count();
    return text.indexOf('\0') >= 0 || (text.length() - controls) / 128 < controls;
  }
}
