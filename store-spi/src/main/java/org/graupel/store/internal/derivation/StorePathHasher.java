package org.graupel.store.internal.derivation;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.security.MessageDigest;
import java.util.List;
import org.graupel.store.Hash;
import org.graupel.store.HashAlgorithm;
import org.graupel.store.StorePath;
import org.graupel.store.internal.util.Nix32;

/** Computes store paths from their fingerprints. It can be used again, by one thread at a time. */
public final class StorePathHasher {
  private static final int PATH_DIGEST_SIZE = 20;
  private static final byte[] DIGITS = "0123456789abcdef".getBytes(UTF_8);

  /** The store directory, after the colon that separates a fingerprint's fields. */
  private final byte[] directory;

  private final MessageDigest digest = HashAlgorithm.SHA256.newDigest();
  private final byte[] buffer = new byte[256];
  private int size;

  public StorePathHasher(String directory) {
    this.directory = (":" + directory).getBytes(UTF_8);
  }

  /** The path of an output, given the hash of its derivation with the outputs masked. */
  public StorePath outputPath(String derivationName, String output, Hash hash) {
    return output.equals("out")
        ? path("output:out", List.of(), false, hash, derivationName)
        : path("output:" + output, List.of(), false, hash, derivationName + "-" + output);
  }

  /**
   * The path of any store object.
   *
   * @param references in ascending order, each once
   * @param self whether the object refers to itself too
   */
  public StorePath path(
      String type, List<StorePath> references, boolean self, Hash hash, String name) {
    append(type.getBytes(UTF_8));
    for (int i = 0; i < references.size(); i++) {
      append(directory);
      ascii("/");
      ascii(references.get(i).toString());
    }
    ascii(self ? ":self:" : ":");
    ascii(hash.algorithm().toString());
    ascii(":");
    base16(hash.digest().unsafeArray());
    append(directory);
    ascii(":");
    append(name.getBytes(UTF_8));
    flush();
    byte[] whole = digest.digest();
    byte[] folded = new byte[PATH_DIGEST_SIZE];
    for (int i = 0; i < whole.length; i++) {
      folded[i % PATH_DIGEST_SIZE] ^= whole[i];
    }
    return StorePath.parse(Nix32.encode(folded) + "-" + name);
  }

  /** Appends ASCII text that is no longer than a store path's base name. */
  @SuppressWarnings("deprecation") // This getBytes is exact for ASCII, and makes no array.
  private void ascii(String text) {
    reserve(text.length());
    text.getBytes(0, text.length(), buffer, size);
    size += text.length();
  }

  private void append(byte[] bytes) {
    reserve(bytes.length);
    if (bytes.length > buffer.length) {
      digest.update(bytes);
    } else {
      System.arraycopy(bytes, 0, buffer, size, bytes.length);
      size += bytes.length;
    }
  }

  private void base16(byte[] bytes) {
    reserve(2 * bytes.length);
    for (byte b : bytes) {
      buffer[size++] = DIGITS[b >> 4 & 15];
      buffer[size++] = DIGITS[b & 15];
    }
  }

  private void reserve(int count) {
    if (count > buffer.length - size) {
      flush();
    }
  }

  private void flush() {
    digest.update(buffer, 0, size);
    size = 0;
  }
}
