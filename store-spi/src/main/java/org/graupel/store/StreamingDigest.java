package org.graupel.store;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.security.MessageDigest;

/** The SHA-256 of a text that is given in many small pieces, which is never held as a whole. */
final class StreamingDigest {
  private static final byte[] DIGITS = "0123456789abcdef".getBytes(UTF_8);

  private final MessageDigest digest = HashAlgorithm.SHA256.newDigest();
  private final byte[] buffer = new byte[256];
  private int size;

  StreamingDigest ascii(char c) {
    reserve(1);
    buffer[size++] = (byte) c;
    return this;
  }

  /** Appends ASCII text that is no longer than a store path's base name. */
  @SuppressWarnings("deprecation") // This getBytes is exact for ASCII, and makes no array.
  StreamingDigest ascii(String text) {
    reserve(text.length());
    text.getBytes(0, text.length(), buffer, size);
    size += text.length();
    return this;
  }

  StreamingDigest text(String text) {
    return bytes(text.getBytes(UTF_8));
  }

  StreamingDigest bytes(byte[] bytes) {
    reserve(bytes.length);
    if (bytes.length > buffer.length) {
      digest.update(bytes);
    } else {
      System.arraycopy(bytes, 0, buffer, size, bytes.length);
      size += bytes.length;
    }
    return this;
  }

  StreamingDigest base16(byte[] bytes) {
    reserve(2 * bytes.length);
    for (byte b : bytes) {
      buffer[size++] = DIGITS[b >> 4 & 15];
      buffer[size++] = DIGITS[b & 15];
    }
    return this;
  }

  byte[] sha256() {
    digest.update(buffer, 0, size);
    return digest.digest();
  }

  private void reserve(int count) {
    if (count > buffer.length - size) {
      digest.update(buffer, 0, size);
      size = 0;
    }
  }
}
