package org.graupel.store;

import java.util.Base64;
import java.util.HexFormat;
import org.graupel.store.internal.util.Nix32;
import org.jspecify.annotations.Nullable;

/** A digest with its algorithm. {@link #toString} gives the SRI spelling. Immutable. */
public record Hash(HashAlgorithm algorithm, Bytes digest) {
  /**
   * Checks the digest's length.
   *
   * @throws StoreException if it is not the length of the algorithm's digests
   */
  public Hash {
    if (digest.length() != algorithm.size()) {
      throw new StoreException(
          "a " + algorithm + " hash has " + algorithm.size() + " bytes, not " + digest.length());
    }
  }

  /** The same as the constructor. */
  public static Hash of(HashAlgorithm algorithm, Bytes digest) {
    return new Hash(algorithm, digest);
  }

  /** The hash of all zeroes, which Nix assumes for an empty {@code outputHash}. */
  public static Hash zero(HashAlgorithm algorithm) {
    return new Hash(algorithm, Bytes.unsafeWrap(new byte[algorithm.size()]));
  }

  /**
   * Parses {@code algorithm:digest} or SRI.
   *
   * @throws StoreException if the text is malformed, or names no algorithm
   */
  public static Hash parse(String text) {
    return parse(text, null);
  }

  /**
   * Parses SRI, or a base 16, Nix 32 or base 64 digest with or without {@code algorithm:} in front.
   *
   * @param expected the algorithm of a bare digest, which a prefix must agree with
   * @throws StoreException if the text is malformed, or its algorithm is unknown or not the
   *     expected one
   */
  public static Hash parse(String text, @Nullable HashAlgorithm expected) {
    int colon = text.indexOf(':');
    int separator = colon >= 0 ? colon : text.indexOf('-');
    HashAlgorithm algorithm =
        separator < 0 ? expected : HashAlgorithm.parse(text.substring(0, separator));
    if (algorithm == null) {
      throw new StoreException(
          "hash '"
              + text
              + "' does not include a type; put its algorithm in front, as in 'sha256:'");
    }
    if (expected != null && algorithm != expected) {
      throw new StoreException("hash '" + text + "' should have type '" + expected + "'");
    }
    String digits = text.substring(separator + 1);
    int size = algorithm.size();
    if (separator != colon) {
      return decoded(algorithm, "SRI", digits, fromBase64(digits));
    } else if (digits.length() == size * 2) {
      return decoded(algorithm, "base16", digits, fromBase16(digits));
    } else if (digits.length() == Nix32.encodedLength(size)) {
      return decoded(algorithm, "nix32", digits, Nix32.decode(digits));
    } else if (digits.length() == (size + 2) / 3 * 4) {
      return decoded(algorithm, "Base64", digits, fromBase64(digits));
    }
    throw new StoreException(
        "hash '" + digits + "' has wrong length for hash algorithm '" + algorithm + "'");
  }

  private static Hash decoded(
      HashAlgorithm algorithm, String encoding, String digits, byte @Nullable [] digest) {
    if (digest != null && digest.length == algorithm.size()) {
      return new Hash(algorithm, Bytes.unsafeWrap(digest));
    }
    String detail =
        digest == null
            ? ""
            : ", length " + digest.length + " != expected length " + algorithm.size();
    throw new StoreException("invalid " + encoding + " hash '" + digits + "'" + detail);
  }

  private static byte @Nullable [] fromBase16(String digits) {
    try {
      return HexFormat.of().parseHex(digits);
    } catch (IllegalArgumentException e) {
      return null;
    }
  }

  /** Nix ignores line breaks, whatever follows the first "=", and a last digit left over. */
  private static byte @Nullable [] fromBase64(String digits) {
    int padding = digits.indexOf('=');
    String bare = (padding < 0 ? digits : digits.substring(0, padding)).replace("\n", "");
    try {
      return Base64.getDecoder()
          .decode(bare.length() % 4 == 1 ? bare.substring(0, bare.length() - 1) : bare);
    } catch (IllegalArgumentException e) {
      return null;
    }
  }

  /** The digest in lower-case hexadecimal. */
  public String toBase16() {
    return HexFormat.of().formatHex(digest.unsafeArray());
  }

  /** The digest in Nix's base 32. */
  public String toNix32() {
    return Nix32.encode(digest.unsafeArray());
  }

  /** The digest in base 64. */
  public String toBase64() {
    return Base64.getEncoder().encodeToString(digest.unsafeArray());
  }

  /** The form {@code sha256-BASE64}, as in Subresource Integrity. */
  public String toSri() {
    return algorithm + "-" + toBase64();
  }

  @Override
  public String toString() {
    return toSri();
  }
}
