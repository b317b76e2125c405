package org.graupel.store;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.ArrayDeque;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.TreeSet;
import org.graupel.store.ContentAddress.Method;
import org.graupel.store.internal.derivation.StorePathHasher;
import org.graupel.store.internal.nar.GitHash;

/**
 * The logical directory of a store, which enters every store path's hash. The files themselves may
 * lie elsewhere: see {@link Store#realPath}. Immutable.
 */
public record StoreDirectory(String path) {
  /** {@code /nix/store}, which the public binary caches use. */
  public static final StoreDirectory DEFAULT = new StoreDirectory("/nix/store");

  /**
   * Normalises the path.
   *
   * @throws StoreException if it is relative, or is {@code /}
   */
  public StoreDirectory {
    if (!path.startsWith("/") || normalise(path).equals("/")) {
      throw new StoreException("store directory '" + path + "' must be an absolute path below '/'");
    }
    path = normalise(path);
  }

  /** The absolute logical path of a store path. */
  public String print(StorePath storePath) {
    return path + "/" + storePath;
  }

  /**
   * Parses the absolute path of a store object itself.
   *
   * @throws StoreException if the text is not a store path directly in this directory
   */
  public StorePath parse(String text) {
    String normal = normalise(text);
    if (!contains(normal) || normal.indexOf('/', path.length() + 1) >= 0) {
      throw new StoreException("path '" + normal + "' is not in the Nix store");
    }
    return StorePath.parse(normal.substring(path.length() + 1));
  }

  /** Like {@link #parse}, but empty for what is not a store path. */
  public Optional<StorePath> tryParse(String text) {
    try {
      return contains(normalise(text)) ? Optional.of(parse(text)) : Optional.empty();
    } catch (StoreException e) {
      return Optional.empty();
    }
  }

  /** Whether a normalised absolute path lies below this directory. */
  public boolean contains(String text) {
    return text.length() > path.length() + 1
        && text.charAt(path.length()) == '/'
        && text.startsWith(path);
  }

  /** The store path that a normalised absolute path is or lies in. */
  public Optional<StorePath> enclosing(String text) {
    if (!contains(text)) {
      return Optional.empty();
    }
    int end = text.indexOf('/', path.length() + 1);
    return tryParse(end < 0 ? text : text.substring(0, end));
  }

  /**
   * The path of a text file, such as a derivation, whose contents have the given SHA-256.
   *
   * @throws StoreException if the name is not allowed, or the hash is not SHA-256
   */
  public StorePath textPath(String name, Hash contents, Collection<StorePath> references) {
    return contentPath(name, new ContentAddress(Method.TEXT, contents), references, false);
  }

  /**
   * The path of a fixed output, or of a source without references.
   *
   * @throws StoreException if the name is not allowed
   */
  public StorePath fixedOutputPath(String name, ContentAddress address) {
    return contentPath(name, address, List.of(), false);
  }

  /**
   * The path of any content-addressed object. Only text, and NARs under SHA-256, may have
   * references, and only the latter to themselves.
   *
   * @throws StoreException if the name or the references are not allowed
   */
  public StorePath contentPath(
      String name, ContentAddress address, Collection<StorePath> references, boolean self) {
    Hash hash = address.hash();
    boolean sha256 = hash.algorithm() == HashAlgorithm.SHA256;
    if (address.method() == Method.TEXT) {
      if (!sha256 || self) {
        throw new StoreException(
            "text '" + name + "' must be hashed with sha256 and cannot refer to itself");
      }
      return compute("text", references, false, hash, name);
    }
    if (address.method() == Method.GIT) {
      GitHash.checkAlgorithm(hash.algorithm());
    } else if (address.method() == Method.NAR && sha256) {
      return compute("source", references, self, hash, name);
    }
    if (self || !references.isEmpty()) {
      throw new StoreException(
          "fixed output derivation '" + name + "' is not allowed to refer to other store paths");
    }
    String inner = "fixed:out:" + address.methodAndAlgorithm() + ":" + hash.toBase16() + ":";
    return outputPath(name, "out", HashAlgorithm.SHA256.hash(inner.getBytes(UTF_8)));
  }

  /**
   * The path of an input-addressed output, given its derivation's hash with outputs masked.
   *
   * @throws StoreException if the name is not allowed
   */
  public StorePath outputPath(String derivationName, String output, Hash derivationHash) {
    return new StorePathHasher(path).outputPath(derivationName, output, derivationHash);
  }

  /** The references may be in any order, and repeat. */
  private StorePath compute(
      String type, Collection<StorePath> references, boolean self, Hash hash, String name) {
    List<StorePath> sorted =
        references.isEmpty() ? List.of() : List.copyOf(new TreeSet<>(references));
    return new StorePathHasher(path).path(type, sorted, self, hash, name);
  }

  /** Removes ".", ".." and extra slashes from an absolute path. */
  private static String normalise(String text) {
    if (!text.startsWith("/")
        || !(text.endsWith("/") || text.contains("//") || text.contains("/."))) {
      return text;
    }
    ArrayDeque<String> names = new ArrayDeque<>();
    for (String name : text.split("/", -1)) {
      if (name.equals("..")) {
        names.pollLast();
      } else if (!name.isEmpty() && !name.equals(".")) {
        names.add(name);
      }
    }
    return "/" + String.join("/", names);
  }

  @Override
  public String toString() {
    return path;
  }
}
