package org.graupel.store.local.fs;

import java.io.IOException;
import java.util.Collection;
import java.util.HashMap;
import java.util.Map;
import java.util.TreeSet;
import org.graupel.store.StoreException;
import org.graupel.store.StorePath;

/** Held {@code <path>.lock} files. Root the paths first, or a collector may delete their locks. */
public final class PathLocks implements AutoCloseable {
  private final StoreLayout layout;
  private final StoreFileSystem host;
  private final Map<StorePath, StoreFileSystem.Lock> held = new HashMap<>();

  public PathLocks(StoreLayout layout, StoreFileSystem host) {
    this.layout = layout;
    this.host = host;
  }

  /**
   * Takes all the locks or none. Since nobody here waits while holding a part, a batch does not
   * hold up unrelated paths behind one long build.
   */
  public boolean tryLock(Collection<StorePath> paths) {
    try {
      // Sorted, as Nix takes them, so that of two rivals one gets them all.
      for (StorePath path : new TreeSet<>(paths)) {
        StoreFileSystem.Lock lock =
            host.tryLock(layout.lockFile(path), StoreFileSystem.Mode.EXCLUSIVE);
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
