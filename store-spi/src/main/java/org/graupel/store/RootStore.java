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

  TemporaryRoots openTemporaryRoots();

  /**
   * Makes {@code link} a symbolic link to the files of a valid path, and keeps the path for as long
   * as the link stays. It replaces an earlier link into a store, and nothing else.
   */
  void addPermanentRoot(Path link, StorePath path);

  /**
   * Whether {@link #addPermanentRoot} can succeed. A store on another machine sees no link here.
   */
  default boolean takesLinks() {
    return true;
  }
}
