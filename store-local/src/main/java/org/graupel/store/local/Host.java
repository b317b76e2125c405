package org.graupel.store.local;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What a store needs of its file system beyond java.nio: locks and durability. */
interface Host {
  enum Mode {
    SHARED,
    EXCLUSIVE,
    /** An exclusive lock on a directory, which is not created. */
    DIRECTORY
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
      Waiting.pause(attempt);
    }
  }

  /** Makes whole trees, all on one file system, survive a power cut. */
  void syncTrees(List<Path> trees) throws IOException;

  /** Makes one file, or the entries of one directory, survive a power cut. */
  void sync(Path path) throws IOException;

  /** Releases the file system, if the store owns it. */
  void close() throws IOException;
}
