package org.graupel.store;

import java.io.IOException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import org.graupel.store.ContentAddress.Method;
import org.graupel.store.internal.nar.GitHash;
import org.graupel.store.internal.nar.HashingSink;
import org.graupel.store.internal.nar.NarStream;

/**
 * Something to add to a store. The factories compute its path and touch no store. As thread-safe as
 * its NAR.
 */
public record StoreObject(PathInfo info, NarSource nar) {
  /**
   * A text file, as {@code builtins.toFile} makes.
   *
   * @throws StoreException if the name is not allowed
   */
  public static StoreObject text(
      StoreDirectory directory, String name, Bytes contents, Set<StorePath> references) {
    ContentAddress address = new ContentAddress(Method.TEXT, HashAlgorithm.SHA256.hash(contents));
    NarSource nar = NarSource.ofContents(contents);
    return addressed(directory, name, address, references, Nar.digest(nar), nar);
  }

  /** The {@code .drv} file of a derivation. */
  public static StoreObject derivation(StoreDirectory directory, Derivation drv) {
    return text(directory, drv.name() + ".drv", drv.toATerm(directory), drv.references());
  }

  /**
   * A file tree, addressed by the SHA-256 of its NAR. The filter is asked once about each entry,
   * before this method returns.
   *
   * @throws StoreException if the name is not allowed, or the tree cannot be read
   */
  public static StoreObject source(
      StoreDirectory directory,
      String name,
      Path root,
      Nar.Filter filter,
      Set<StorePath> references) {
    Map<Bytes, Boolean> kept = new HashMap<>();
    Nar.Filter recording =
        (path, type) -> {
          boolean keep = filter.keep(path, type);
          kept.put(path, keep);
          return keep;
        };
    Nar.Digest digest = Nar.digest(NarSource.of(root, recording));
    NarSource nar = NarSource.of(root, (path, _) -> kept.getOrDefault(path, false));
    ContentAddress address = new ContentAddress(Method.NAR, digest.hash());
    return addressed(directory, name, address, references, digest, nar);
  }

  /**
   * A file or tree at the path that a fixed output with its hash has.
   *
   * @throws StoreException if the name is not allowed, or the file cannot be read
   */
  public static StoreObject fixed(
      StoreDirectory directory, String name, Path file, Method method, HashAlgorithm algorithm) {
    NarSource nar =
        method == Method.NAR || method == Method.GIT
            ? NarSource.of(file)
            : () -> NarStream.ofFlatFile(file);
    Nar.Digest digest = Nar.digest(nar);
    Hash hash;
    if (method == Method.NAR) {
      hash = algorithm == HashAlgorithm.SHA256 ? digest.hash() : Nar.digest(nar, algorithm).hash();
    } else {
      try {
        hash =
            method == Method.GIT
                ? GitHash.of(file, algorithm)
                : HashingSink.hashFile(file, algorithm);
      } catch (IOException e) {
        throw StoreException.of("reading '" + file + "'", e);
      }
    }
    return addressed(directory, name, new ContentAddress(method, hash), Set.of(), digest, nar);
  }

  private static StoreObject addressed(
      StoreDirectory directory,
      String name,
      ContentAddress address,
      Set<StorePath> references,
      Nar.Digest digest,
      NarSource nar) {
    StorePath path = directory.contentPath(name, address, references, false);
    return new StoreObject(PathInfo.of(path, digest, references).withContentAddress(address), nar);
  }

  /** The path that it has in a store. */
  public StorePath path() {
    return info.path();
  }
}
