package org.graupel.store.internal.util;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import org.jspecify.annotations.Nullable;

/** Nix's base 32: a little-endian number, printed from its highest digit, without e, o, t or u. */
public final class Nix32 {
  private static final String DIGITS = "0123456789abcdfghijklmnpqrsvwxyz";

  private Nix32() {}

  public static int encodedLength(int size) {
    return (size * 8 + 4) / 5;
  }

  public static boolean isDigit(int c) {
    return (c >= '0' && c <= '9')
        || (c >= 'a' && c <= 'z' && c != 'e' && c != 'o' && c != 't' && c != 'u');
  }

  public static String encode(byte[] data) {
    byte[] text = new byte[encodedLength(data.length)];
    int pending = 0;
    int bits = 0;
    int next = 0;
    for (int i = text.length - 1; i >= 0; i--) {
      if (bits < 5 && next < data.length) {
        pending |= (data[next++] & 0xff) << bits;
        bits += 8;
      }
      text[i] = (byte) DIGITS.charAt(pending & 31);
      pending >>>= 5;
      bits -= 5;
    }
    return new String(text, ISO_8859_1);
  }

  /** The bytes that {@code text} spells, or null if it has a bad digit or too high a value. */
  public static byte @Nullable [] decode(String text) {
    byte[] data = new byte[text.length() * 5 / 8];
    int pending = 0;
    int bits = 0;
    int next = 0;
    for (int i = text.length() - 1; i >= 0; i--) {
      int digit = DIGITS.indexOf(text.charAt(i));
      if (digit < 0) {
        return null;
      }
      pending |= digit << bits;
      bits += 5;
      if (bits >= 8) {
        data[next++] = (byte) pending;
        pending >>>= 8;
        bits -= 8;
      }
    }
    return pending == 0 ? data : null;
  }
}
