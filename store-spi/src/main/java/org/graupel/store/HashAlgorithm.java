package org.graupel.store;

import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;

/** The hash algorithms of Nix. {@link #toString} gives Nix's name. Immutable. */
public enum HashAlgorithm {
  MD5("md5", "MD5", 16),
  SHA1("sha1", "SHA-1", 20),
  SHA256("sha256", "SHA-256", 32),
  SHA512("sha512", "SHA-512", 64);

  private final String nixName;
  private final String javaName;
  private final int size;

  HashAlgorithm(String nixName, String javaName, int size) {
    this.nixName = nixName;
    this.javaName = javaName;
    this.size = size;
  }

  /**
   * The algorithm that Nix calls {@code name}.
   *
   * @throws StoreException if there is none
   */
  public static HashAlgorithm parse(String name) {
    return switch (name) {
      case "md5" -> MD5;
      case "sha1" -> SHA1;
      case "sha256" -> SHA256;
      case "sha512" -> SHA512;
      case "blake3" ->
          throw new StoreException("experimental Nix feature 'blake3-hashes' is not supported");
      default ->
          throw new StoreException(
              "unknown hash algorithm '" + name + "'; there are md5, sha1, sha256 and sha512");
    };
  }

  /** The length of a digest in bytes. */
  public int size() {
    return size;
  }

  /** Hashes an array. */
  public Hash hash(byte[] data) {
    return Hash.of(this, Bytes.unsafeWrap(newDigest().digest(data)));
  }

  /** Hashes bytes. */
  public Hash hash(Bytes data) {
    return hash(data.unsafeArray());
  }

  /** A new digest, for use by one thread. */
  public MessageDigest newDigest() {
    try {
      return this == SHA256 ? (MessageDigest) Blank.SHA256_DIGEST.clone() : lookUp();
    } catch (CloneNotSupportedException e) {
      return lookUp();
    }
  }

  /** Looking up the provider takes longer than most of what is hashed. */
  private static final class Blank {
    static final MessageDigest SHA256_DIGEST = SHA256.lookUp();
  }

  private MessageDigest lookUp() {
    try {
      return MessageDigest.getInstance(javaName);
    } catch (NoSuchAlgorithmException e) {
      throw new StoreException("this Java runtime has no " + javaName, e);
    }
  }

  @Override
  public String toString() {
    return nixName;
  }
}
