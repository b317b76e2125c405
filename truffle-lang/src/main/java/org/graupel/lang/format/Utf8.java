package org.graupel.lang.format;

/** Strict UTF-8: no overlong forms, no surrogates, nothing past U+10FFFF. */
public final class Utf8 {
  private Utf8() {}

  /**
   * The length of the character that starts with the non-ASCII byte at {@code start}. If it is
   * malformed, the result is zero or less: minus the distance to the first wrong or missing byte.
   */
  public static int sequenceLength(byte[] text, int start) {
    int lead = text[start] & 0xff;
    if (lead < 0xc2 || lead > 0xf4) {
      return 0;
    }
    int length = lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
    int min = lead == 0xe0 ? 0xa0 : lead == 0xf0 ? 0x90 : 0x80;
    int max = lead == 0xed ? 0x9f : lead == 0xf4 ? 0x8f : 0xbf;
    for (int i = 1; i < length; i++) {
      int c = start + i < text.length ? text[start + i] & 0xff : 0;
      if (c < min || c > max) {
        return -i;
      }
      min = 0x80;
      max = 0xbf;
    }
    return length;
  }
}
