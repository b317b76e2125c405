package org.graupel.store.local.fs;

import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.graupel.store.GarbageStore;
import org.graupel.store.StorePath;
import org.jspecify.annotations.Nullable;

/** What a store needs of its file system beyond java.nio: locks, durability, other users. */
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
     * An exclusive lock on a file that is not created, to delete it in place of its dead holder.
     */
    ABANDONED
  }

  /** A running collector. */
  interface RootListener {
    /** Returns once the path is either safe or wholly gone. */
    void protect(StorePath path) throws InterruptedException;
  }

  /** A held lock. It belongs to no thread, and excludes other holders in this process too. */
  interface Lock extends AutoCloseable {
    /** Releases an exclusive lock and removes its file, so that waiters start on a new one. */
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

  /** Makes whole trees, all on one file system, survive a power cut. */
  void syncTrees(List<Path> trees) throws IOException;

  /** Makes one file, or the entries of one directory, survive a power cut. */
  void sync(Path path) throws IOException;

  /** Swaps two files or trees at one stroke. False if the file system cannot. */
  boolean exchange(Path one, Path other);

  /** Hears of new temporary roots until it is closed. The caller holds the collector's lock. */
  Closeable serveRoots(StoreLayout layout, RootListener listener) throws IOException;

  /** Tells the running collector of new temporary roots. False if none answers. */
  boolean tellCollector(StoreLayout layout, List<StorePath> paths) throws InterruptedException;

  /** What running programs use. */
  List<GarbageStore.Root> runtimeRoots(StoreLayout layout) throws IOException;

  /** The bytes that the database can still grow by. */
  long freeSpace(StoreLayout layout);

  /** Sets some room aside for the collector. */
  void reserve(StoreLayout layout);

  /** Gives that room up, until the result is closed. */
  Closeable withoutReserve(StoreLayout layout) throws IOException;

  /** Releases the file system, if the store owns it. */
  void close() throws IOException;
}
