package org.graupel.api;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.net.URLDecoder;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.graupel.fetchers.Fetchers;
import org.graupel.http.FileTransfer;
import org.graupel.store.ContentAddress;
import org.graupel.store.Hash;
import org.graupel.store.HashAlgorithm;
import org.graupel.store.PathInfo;
import org.graupel.store.Store;
import org.graupel.store.StoreException;
import org.graupel.store.StoreObject;
import org.graupel.store.StorePath;
import org.graupel.store.internal.util.ExactFolder;
import org.graupel.store.internal.util.FileTrees;

/**
 * A download to put where a fixed-output derivation with the same name and hash would put it. Pass
 * it to {@link Graupel#prefetch}. Immutable.
 *
 * @param name the name of the store path
 * @param expected the hash, if it is known; the download is skipped if the store has that path
 */
public record Prefetch(
    String url, String name, Kind kind, HashAlgorithm algorithm, Optional<Hash> expected) {
  /** What becomes of the download. */
  public enum Kind {
    /** A plain file, hashed by its contents. */
    FILE,
    /** An executable file, hashed by its NAR. */
    EXECUTABLE,
    /** An archive to unpack, hashed by the NAR of its tree or its single top-level entry. */
    ARCHIVE
  }

  /** A plain file under SHA-256, named after the last part of its URL. */
  public static Prefetch of(String url) {
    String path =
        url.replaceFirst("(?s)[?#].*", "")
            .replaceFirst("^[^/]*//[^/]*", "")
            .replaceFirst("/+$", "");
    String last = path.substring(path.lastIndexOf('/') + 1);
    String name =
        last.matches("(?s).*%(?!\\p{XDigit}{2}).*")
            ? last
            : URLDecoder.decode(last.replace("+", "%2B"), UTF_8);
    return new Prefetch(url, name, Kind.FILE, HashAlgorithm.SHA256, Optional.empty());
  }

  /** A copy with another name. */
  public Prefetch named(String other) {
    return new Prefetch(url, other, kind, algorithm, expected);
  }

  /** A copy of another kind. */
  public Prefetch as(Kind other) {
    return new Prefetch(url, name, other, algorithm, expected);
  }

  /** A copy with another algorithm, and no expected hash. */
  public Prefetch hashedWith(HashAlgorithm other) {
    return new Prefetch(url, name, kind, other, Optional.empty());
  }

  /** A copy that must have this hash. */
  public Prefetch expecting(Hash hash) {
    return new Prefetch(url, name, kind, hash.algorithm(), Optional.of(hash));
  }

  PathInfo into(Store store, Fetchers fetchers) throws InterruptedException {
    String shown = FileTransfer.redact(url);
    if (name.isEmpty()) {
      throw new StoreException(
          "cannot tell a file name from '" + shown + "'; give the download a name");
    }
    StorePath.checkName(name);
    ContentAddress.Method method =
        kind == Kind.FILE ? ContentAddress.Method.FLAT : ContentAddress.Method.NAR;
    Optional<PathInfo> known =
        expected
            .map(hash -> store.directory().fixedOutputPath(name, new ContentAddress(method, hash)))
            .flatMap(store::queryPathInfo);
    if (known.isPresent()) {
      return known.get();
    }
    try {
      try (ExactFolder folder = ExactFolder.create("graupel-prefetch")) {
        Path files = fetchers.downloadTo(folder.path(), url, kind == Kind.ARCHIVE);
        if (kind == Kind.EXECUTABLE) {
          FileTrees.makeExecutable(files);
        }
        StoreObject object = StoreObject.fixed(store.directory(), name, files, method, algorithm);
        Hash actual = requireNonNull(object.info().contentAddress()).hash();
        if (!expected.orElse(actual).equals(actual)) {
          throw new StoreException(
              "hash mismatch in file downloaded from '%s':\n  specified: %s\n  got:       %s"
                  .formatted(shown, expected.orElseThrow(), actual));
        }
        store.add(List.of(object));
        return object.info();
      }
    } catch (IOException e) {
      throw StoreException.of("downloading '" + shown + "'", e);
    }
  }
}
