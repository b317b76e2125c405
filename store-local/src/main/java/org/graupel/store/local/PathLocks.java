package org.graupel.store.local;

import java.io.IOException;
import java.util.Collection;
import java.util.HashMap;
import java.util.Map;
import java.util.TreeSet;
import org.graupel.store.StoreException;
import org.graupel.store.StorePath;

/** Held {@code <path>.lock} files. Root the paths first, or a collector may delete their locks. */
final class PathLocks implements AutoCloseable {
  private final Layout layout;
  private final Host host;
  private final Map<StorePath, Host.Lock> held = new HashMap<>();

  PathLocks(Layout layout, Host host) {
    this.layout = layout;
    this.host = host;
  }

  /**
   * Takes all the locks or none. Since nobody here waits while holding a part, a batch does not
   * hold up unrelated paths behind one long build.
   */
  boolean tryLock(Collection<StorePath> paths) {
    try {
      // Sorted, as Nix takes them, so that of two rivals one gets them all.
      for (StorePath path : new TreeSet<>(paths)) {
        Host.Lock lock = host.tryLock(layout.lockFile(path), Host.Mode.EXCLUSIVE);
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

  void lock(Collection<StorePath> paths) throws InterruptedException {
    for (int attempt = 0; !tryLock(paths); attempt++) {
      Waiting.pause(attempt);
    }
  }

  boolean holds(StorePath path) {
    return held.containsKey(path);
  }

  @Override
  public void close() {
    held.values().forEach(Host.Lock::delete);
    held.clear();
  }
}
