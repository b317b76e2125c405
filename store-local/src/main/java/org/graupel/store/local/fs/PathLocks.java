package org.graupel.store.local.fs;

import java.io.IOException;
import java.util.Collection;
import java.util.HashMap;
import java.util.Map;
import java.util.TreeSet;
import org.graupel.store.StoreException;
import org.graupel.store.StorePath;

/**
 * A set of held {@code <path>.lock} files. Add temporary roots for the paths first, or a collector
 * may delete their lock files.
 */
public final class PathLocks implements AutoCloseable {
  private final StoreLayout layout;
  private final StoreFileSystem fileSystem;
  private final Map<StorePath, StoreFileSystem.Lock> held = new HashMap<>();

  public PathLocks(StoreLayout layout, StoreFileSystem fileSystem) {
    this.layout = layout;
    this.fileSystem = fileSystem;
  }

  /**
   * Takes all the locks or none. A caller never waits while it holds some of them, so one long
   * build does not block the unrelated paths of a batch.
   */
  public boolean tryLock(Collection<StorePath> paths) {
    try {
      // Lock in sorted order, as Nix does, so that one of two competing callers gets all the
      // locks.
      for (StorePath path : new TreeSet<>(paths)) {
        StoreFileSystem.Lock lock =
            fileSystem.tryLock(layout.lockFile(path), StoreFileSystem.Mode.EXCLUSIVE);
        if (lock == null) {
          close();
          return false;
        }
        held.put(path, lock);
      }
      return true;
    } catch (IOException e) {
      close();
      throw StoreException.of("locking a store path", e);
    }
  }

  public void lock(Collection<StorePath> paths) throws InterruptedException {
    for (int attempt = 0; !tryLock(paths); attempt++) {
      Backoff.pause(attempt);
    }
  }

  public boolean holds(StorePath path) {
    return held.containsKey(path);
  }

  @Override
  public void close() {
    held.values().forEach(StoreFileSystem.Lock::delete);
    held.clear();
  }
}
