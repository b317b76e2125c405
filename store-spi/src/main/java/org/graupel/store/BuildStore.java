package org.graupel.store;

import java.nio.file.Path;
import java.util.Collection;
import java.util.List;
import java.util.Optional;

/**
 * The capability to build in place: outputs are made on the store's own file system and moved in. A
 * store without it takes outputs through {@link Store#add}. Thread-safe.
 */
public interface BuildStore {
  /** A finished output: its files, in a {@link Scratch} folder or at their real path already. */
  record Output(PathInfo info, Path files) {}

  /** An empty folder on the store's file system. Closing it deletes whatever it holds. */
  interface Scratch extends AutoCloseable {
    Path folder();

    @Override
    void close();
  }

  /**
   * The sole right, among all threads and processes, to make some paths valid. Any thread may close
   * it. It is not reentrant: {@link Store#add} of a locked path waits for it.
   */
  interface Locks extends AutoCloseable {
    /**
     * Moves locked outputs in, gives them canonical permissions and times, and makes them valid
     * together. Outputs that are valid already stay as they are. The infos are taken on trust.
     */
    void register(List<Output> outputs);

    @Override
    void close();
  }

  /** Waits for the locks. Another holder may have made the paths valid meanwhile, so check. */
  Locks lock(Collection<StorePath> paths) throws InterruptedException;

  /** Takes the locks only if all are free. */
  Optional<Locks> tryLock(Collection<StorePath> paths);

  Scratch openScratch();
}
