package org.graupel.store;

import java.io.IOException;
import java.nio.file.Path;
import org.graupel.store.internal.derivation.OutputFields;
import org.graupel.store.internal.nar.GitHash;
import org.graupel.store.internal.nar.HashingSink;
import org.graupel.store.internal.util.PathCodec;

/**
 * What a content-addressed path is named after. {@link #toString} gives Nix's {@code ca} field.
 * Immutable.
 */
public record ContentAddress(Method method, Hash hash) {
  /** What is hashed. */
  public enum Method {
    /** The contents of a regular file that may have references, such as a derivation. */
    TEXT,
    /** The contents of a regular file. */
    FLAT,
    /** The NAR of a file tree. */
    NAR,
    /** A file tree as Git hashes it, under the experimental feature {@code git-hashing}. */
    GIT
  }

  /**
   * Parses {@code text:<hash>}, {@code fixed:<hash>}, {@code fixed:r:<hash>} or {@code
   * fixed:git:<hash>}.
   *
   * @throws StoreException if the text has none of these forms, or its hash is malformed
   */
  public static ContentAddress parse(String text) {
    if (text.startsWith("text:")) {
      return new ContentAddress(Method.TEXT, Hash.parse(text.substring("text:".length())));
    } else if (text.startsWith("fixed:r:")) {
      return new ContentAddress(Method.NAR, Hash.parse(text.substring("fixed:r:".length())));
    } else if (text.startsWith("fixed:git:")) {
      return new ContentAddress(Method.GIT, Hash.parse(text.substring("fixed:git:".length())));
    } else if (text.startsWith("fixed:")) {
      return new ContentAddress(Method.FLAT, Hash.parse(text.substring("fixed:".length())));
    }
    throw new StoreException("content address '" + text + "' must start with 'text:' or 'fixed:'");
  }

  /** The method and algorithm as a derivation spells them, such as {@code r:sha256}. */
  public String methodAndAlgorithm() {
    return OutputFields.print(method, hash.algorithm());
  }

  @Override
  public String toString() {
    return (method == Method.TEXT ? "" : "fixed:") + methodAndAlgorithm() + ":" + hash.toNix32();
  }

  /**
   * The address of a file or tree. For {@link Method#NAR} and {@link Method#GIT} a symbolic link is
   * hashed as a link; the other methods read through it, and also read pipes.
   *
   * @throws StoreException if the file cannot be read
   */
  public static ContentAddress of(Path file, Method method, HashAlgorithm algorithm) {
    if (method == Method.NAR) {
      return new ContentAddress(method, Nar.digest(NarSource.of(file), algorithm).hash());
    }
    try {
      return new ContentAddress(
          method,
          method == Method.GIT
              ? GitHash.of(file, algorithm)
              : HashingSink.hashFile(file, algorithm));
    } catch (IOException e) {
      throw StoreException.of("reading '" + PathCodec.toBytes(file).toText() + "'", e);
    }
  }
}
