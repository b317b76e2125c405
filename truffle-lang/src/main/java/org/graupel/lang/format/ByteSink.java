package org.graupel.lang.format;

import java.util.Arrays;
import org.graupel.lang.limits.Meter;

/** A growable buffer of bytes. Not thread-safe. */
public final class ByteSink {
  private static final int MAX_SIZE = Integer.MAX_VALUE - 8;

  private byte[] bytes;
  private int size;

  public ByteSink() {
    this(64);
  }

  public ByteSink(int capacity) {
    Meter.charge(capacity);
    bytes = new byte[capacity];
  }

  public ByteSink append(byte value) {
    reserve(1);
    bytes[size++] = value;
    return this;
  }

  /** Appends an ASCII character. */
  public ByteSink append(char ascii) {
    return append((byte) ascii);
  }

  public ByteSink append(byte[] values) {
    return append(values, 0, values.length);
  }

  /** Appends the bytes from {@code from} up to, but without, {@code to}. */
  public ByteSink append(byte[] values, int from, int to) {
    reserve(to - from);
    System.arraycopy(values, from, bytes, size, to - from);
    size += to - from;
    return this;
  }

  /** Appends ASCII text. */
  public ByteSink append(String ascii) {
    reserve(ascii.length());
    for (int i = 0; i < ascii.length(); i++) {
      bytes[size++] = (byte) ascii.charAt(i);
    }
    return this;
  }

  /** Appends a number in decimal. */
  public ByteSink append(long number) {
    return append(Long.toString(number));
  }

  /** Forgets the contents, and keeps the room. */
  public void clear() {
    size = 0;
  }

  public int size() {
    return size;
  }

  public byte[] toByteArray() {
    Meter.charge(size);
    return Arrays.copyOf(bytes, size);
  }

  private void reserve(int more) {
    if (more > bytes.length - size) {
      long needed = (long) size + more;
      if (needed > MAX_SIZE) {
        throw new FormatException("a string cannot be longer than 2 GiB");
      }
      int capacity = Math.clamp(2L * bytes.length, (int) needed, MAX_SIZE);
      Meter.charge(capacity);
      bytes = Arrays.copyOf(bytes, capacity);
    }
  }
}
