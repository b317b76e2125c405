package org.graupel.lang.compiler;

import java.util.Arrays;
import org.graupel.lang.source.NixError;

/** Writes the numbers and bytes of a {@link CodeImage}. {@link CodeReader} reads them. */
final class CodeBuffer {
  private byte[] bytes;
  private int size;

  CodeBuffer(int capacity) {
    bytes = new byte[capacity + 16];
  }

  int size() {
    return size;
  }

  /** Seven bits to a byte, lowest first. The top bit says that more follow. */
  void number(long unsigned) {
    reserve(10);
    long rest = unsigned;
    for (; (rest & ~0x7fL) != 0; rest >>>= 7) {
      bytes[size++] = (byte) (rest | 0x80);
    }
    bytes[size++] = (byte) rest;
  }

  /** Zigzag encoding, which keeps small negative numbers short. */
  void signed(long value) {
    number(value << 1 ^ value >> 63);
  }

  void flag(boolean value) {
    number(value ? 1 : 0);
  }

  /** Sets a flag that was written as false at this offset. */
  void setFlag(int offset) {
    bytes[offset] = 1;
  }

  void string(byte[] text, int from) {
    number(text.length - from);
    append(text, from, text.length - from);
  }

  /** Moves all bytes from this offset on to the end of another buffer. */
  void moveTo(CodeBuffer other, int from) {
    other.append(bytes, from, size - from);
    size = from;
  }

  byte[] toByteArray() {
    return Arrays.copyOf(bytes, size);
  }

  private void append(byte[] source, int from, int count) {
    reserve(count);
    System.arraycopy(source, from, bytes, size, count);
    size += count;
  }

  private void reserve(int count) {
    if (count > bytes.length - size) {
      long wanted = Math.max(2L * bytes.length, (long) size + count);
      if (wanted > Integer.MAX_VALUE - 8) {
        throw new NixError(NixError.Kind.LIMIT, "the source's code exceeds the limit of 1 GiB");
      }
      bytes = Arrays.copyOf(bytes, (int) wanted);
    }
  }
}
