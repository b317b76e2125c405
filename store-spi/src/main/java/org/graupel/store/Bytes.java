package org.graupel.store;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.CharsetDecoder;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** An immutable string of bytes, ordered as Nix orders strings: by unsigned byte. */
public final class Bytes implements Comparable<Bytes> {
  /** No bytes. */
  public static final Bytes EMPTY = new Bytes(new byte[0]);

  private static final int STRAY_BYTE = 0xdc00;

  private final byte[] data;

  private Bytes(byte[] data) {
    this.data = data;
  }

  /**
   * Encodes text as UTF-8. The lone surrogates that {@link #toText} makes become single bytes
   * again.
   */
  public static Bytes utf8(String text) {
    ByteArrayOutputStream mixed = null;
    int start = 0;
    for (int i = 0; i < text.length(); i++) {
      if ((text.charAt(i) & ~0xff) == STRAY_BYTE
          && (i == 0 || !Character.isHighSurrogate(text.charAt(i - 1)))) {
        mixed = mixed == null ? new ByteArrayOutputStream(text.length()) : mixed;
        mixed.writeBytes(text.substring(start, i).getBytes(UTF_8));
        mixed.write(text.charAt(i));
        start = i + 1;
      }
    }
    byte[] rest = text.substring(start).getBytes(UTF_8);
    if (mixed == null) {
      return new Bytes(rest);
    }
    mixed.writeBytes(rest);
    return new Bytes(mixed.toByteArray());
  }

  /** A copy of an array. */
  public static Bytes copyOf(byte[] data) {
    return new Bytes(data.clone());
  }

  /** Takes over an array without copying it. Nobody may change the array afterwards. */
  public static Bytes unsafeWrap(byte[] data) {
    return new Bytes(data);
  }

  /** The backing array, which nobody may change. */
  public byte[] unsafeArray() {
    return data;
  }

  /** A copy of the bytes. */
  public byte[] toByteArray() {
    return data.clone();
  }

  /** The number of bytes. */
  public int length() {
    return data.length;
  }

  /** Whether the length is zero. */
  public boolean isEmpty() {
    return data.length == 0;
  }

  /**
   * The bytes as text, without loss: UTF-8, where each stray byte is the lone surrogate U+DC00 plus
   * its value. Wherever Graupel takes text for Nix, it turns those back into the bytes.
   */
  public String toText() {
    String plain = toString();
    if (plain.indexOf('\ufffd') < 0) {
      return plain;
    }
    CharsetDecoder decoder = UTF_8.newDecoder();
    ByteBuffer in = ByteBuffer.wrap(data);
    CharBuffer out = CharBuffer.allocate(data.length);
    while (decoder.decode(in, out, true).isError()) {
      out.put((char) (STRAY_BYTE | (in.get() & 0xff)));
    }
    return out.flip().toString();
  }

  @Override
  public int compareTo(Bytes other) {
    return Arrays.compareUnsigned(data, other.data);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Bytes that && Arrays.equals(data, that.data);
  }

  @Override
  public int hashCode() {
    return Arrays.hashCode(data);
  }

  /** The bytes read as UTF-8. Malformed sequences become U+FFFD. */
  @Override
  public String toString() {
    return new String(data, UTF_8);
  }
}
