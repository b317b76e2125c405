package org.graupel.store;

import java.nio.file.Path;
import java.util.Collection;

/** The capability to keep paths from the garbage collector. Thread-safe. */
public interface RootStore {
  /** Roots that last until they or their store are closed, or the process ends. Thread-safe. */
  interface TemporaryRoots extends AutoCloseable {
    /** Protects paths and their closures. Root a path first, then check that it is valid. */
    void add(Collection<StorePath> paths);

    @Override
    void close();
  }

  /** Opens an empty set of temporary roots, which the caller closes. */
  TemporaryRoots openTemporaryRoots();

  /**
   * Makes {@code link} a symbolic link to the files of a valid path, and keeps the path for as long
   * as the link stays. It replaces an earlier link into a store, and nothing else.
   *
   * @throws StoreException if the path is not valid, the link would be inside the store, or another
   *     file has its name
   */
  void addPermanentRoot(Path link, StorePath path);

  /**
   * Whether {@link #addPermanentRoot} can succeed. It cannot for a store on another machine, which
   * does not see local links.
   */
  default boolean takesLinks() {
    return true;
  }
}
