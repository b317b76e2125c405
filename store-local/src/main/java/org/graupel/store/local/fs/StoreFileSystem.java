package org.graupel.store.local.fs;

import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.graupel.store.GarbageStore;
import org.graupel.store.StorePath;
import org.jspecify.annotations.Nullable;

/**
 * What a store needs from its file system beyond java.nio: file locks, syncing, and coordination
 * with other processes.
 */
public interface StoreFileSystem {
  enum Mode {
    SHARED,
    /** An exclusive lock whose holder will delete the file. */
    EXCLUSIVE,
    /** An exclusive lock on a file that is never deleted. */
    EXCLUSIVE_KEPT,
    /** An exclusive lock on a file or directory, which is not created. */
    EXISTING,
    /**
     * An exclusive lock on an existing file, taken to delete that file after its holder has died.
     */
    ABANDONED
  }

  /** Receives the temporary roots that are added while a collection runs. */
  interface RootListener {
    /** Returns once the path is either protected or completely deleted. */
    void protect(StorePath path) throws InterruptedException;
  }

  /** A held lock. It belongs to no thread, and excludes other holders in this process too. */
  interface Lock extends AutoCloseable {
    /** Releases an exclusive lock and deletes its file. Waiters then retry on a new file. */
    void delete();

    @Override
    void close();
  }

  /** Locks a file, which is created if need be. Null if someone else holds it. */
  @Nullable Lock tryLock(Path file, Mode mode) throws IOException;

  /** Waits for a lock. It polls, since a thread blocked in flock(2) cannot be interrupted. */
  default Lock lock(Path file, Mode mode) throws IOException, InterruptedException {
    for (int attempt = 0; ; attempt++) {
      Lock lock = tryLock(file, mode);
      if (lock != null) {
        return lock;
      }
      Backoff.pause(attempt);
    }
  }

  /** Syncs whole trees to disk. They must all be on one file system. */
  void syncTrees(List<Path> trees) throws IOException;

  /** Syncs one file, or the entries of one directory, to disk. */
  void sync(Path path) throws IOException;

  /** Swaps two files or trees atomically. Returns false if the file system cannot. */
  boolean exchange(Path one, Path other);

  /**
   * Passes new temporary roots to the listener until the result is closed. The caller holds the GC
   * lock.
   */
  Closeable serveRoots(StoreLayout layout, RootListener listener) throws IOException;

  /** Tells the running collector of new temporary roots. False if none answers. */
  boolean tellCollector(StoreLayout layout, List<StorePath> paths) throws InterruptedException;

  /** The store paths that running programs use. */
  List<GarbageStore.Root> runtimeRoots(StoreLayout layout) throws IOException;

  /** The bytes that the database can still grow by. */
  long freeSpace(StoreLayout layout);

  /** Reserves some disk space for the collector. */
  void reserve(StoreLayout layout);

  /** Frees the reserved space until the result is closed. */
  Closeable withoutReserve(StoreLayout layout) throws IOException;

  /** Releases the file system, if the store owns it. */
  void close() throws IOException;
}
