package org.graupel.store;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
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
    NAR
  }

  /**
   * Parses {@code text:<hash>}, {@code fixed:<hash>} or {@code fixed:r:<hash>}.
   *
   * @throws StoreException if the text has none of these forms, or its hash is malformed
   */
  public static ContentAddress parse(String text) {
    if (text.startsWith("text:")) {
      return new ContentAddress(Method.TEXT, Hash.parse(text.substring("text:".length())));
    } else if (text.startsWith("fixed:r:")) {
      return new ContentAddress(Method.NAR, Hash.parse(text.substring("fixed:r:".length())));
    } else if (text.startsWith("fixed:git:")) {
      throw new StoreException("experimental Nix feature 'git-hashing' is not supported");
    } else if (text.startsWith("fixed:")) {
      return new ContentAddress(Method.FLAT, Hash.parse(text.substring("fixed:".length())));
    }
    throw new StoreException("content address '" + text + "' must start with 'text:' or 'fixed:'");
  }

  /** The method and algorithm as a derivation spells them, such as {@code r:sha256}. */
  public String methodAndAlgorithm() {
    return switch (method) {
      case TEXT -> "text:" + hash.algorithm();
      case FLAT -> hash.algorithm().toString();
      case NAR -> "r:" + hash.algorithm();
    };
  }

  @Override
  public String toString() {
    return (method == Method.TEXT ? "" : "fixed:") + methodAndAlgorithm() + ":" + hash.toNix32();
  }

  /**
   * The address of a file or tree. For {@link Method#NAR} a symbolic link is hashed as a link; the
   * other methods read through it, and also read pipes.
   *
   * @throws StoreException if the file cannot be read
   */
  public static ContentAddress of(Path file, Method method, HashAlgorithm algorithm) {
    if (method == Method.NAR) {
      return new ContentAddress(method, Nar.digest(NarSource.of(file), algorithm).hash());
    }
    HashingSink sink = new HashingSink(algorithm);
    try (InputStream in = Files.newInputStream(file)) {
      in.transferTo(sink);
    } catch (IOException e) {
      throw StoreException.of("reading '" + PathCodec.toBytes(file).toText() + "'", e);
    }
    return new ContentAddress(method, sink.finish().hash());
  }
}
