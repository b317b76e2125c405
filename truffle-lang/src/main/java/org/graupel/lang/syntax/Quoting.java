package org.graupel.lang.syntax;

import java.util.Set;
import org.graupel.lang.format.ByteSink;
import org.graupel.lang.value.Symbol;
import org.graupel.lang.value.WellKnownSymbols;

/** Writes strings and names so that they read back as the same. */
public final class Quoting {
  private static final Set<Symbol> KEYWORDS =
      Set.of(
          WellKnownSymbols.IF,
          WellKnownSymbols.THEN,
          WellKnownSymbols.ELSE,
          WellKnownSymbols.ASSERT,
          WellKnownSymbols.WITH,
          WellKnownSymbols.LET,
          WellKnownSymbols.IN,
          WellKnownSymbols.REC,
          WellKnownSymbols.INHERIT);

  private Quoting() {}

  /** The first {@code length} bytes as a string literal. */
  public static void string(ByteSink out, byte[] text, int length) {
    out.append((byte) '"');
    for (int i = 0; i < length; i++) {
      byte c = text[i];
      switch (c) {
        case '\n' -> out.append("\\n");
        case '\r' -> out.append("\\r");
        case '\t' -> out.append("\\t");
        default -> {
          if (c == '"' || c == '\\' || (c == '$' && i + 1 < text.length && text[i + 1] == '{')) {
            out.append((byte) '\\');
          }
          out.append(c);
        }
      }
    }
    out.append((byte) '"');
  }

  public static void name(ByteSink out, Symbol name) {
    byte[] text = name.bytes();
    boolean plain = text.length > 0 && !KEYWORDS.contains(name);
    for (int i = 0; plain && i < text.length; i++) {
      int c = text[i];
      boolean starts = c == '_' || (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z');
      plain = starts || (i > 0 && (c == '\'' || c == '-' || (c >= '0' && c <= '9')));
    }
    if (plain) {
      out.append(text);
    } else {
      string(out, text, text.length);
    }
  }
}
