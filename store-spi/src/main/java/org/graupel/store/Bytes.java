package org.graupel.store;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** An immutable string of bytes, ordered as Nix orders strings: by unsigned byte. */
public final class Bytes implements Comparable<Bytes> {
  public static final Bytes EMPTY = new Bytes(new byte[0]);

  private final byte[] data;

  private Bytes(byte[] data) {
    this.data = data;
  }

  public static Bytes utf8(String text) {
    return new Bytes(text.getBytes(UTF_8));
  }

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

  public byte[] toByteArray() {
    return data.clone();
  }

  public int length() {
    return data.length;
  }

  public boolean isEmpty() {
    return data.length == 0;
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
