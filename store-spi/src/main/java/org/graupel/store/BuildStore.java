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
    /** The folder, which exists until this is closed. */
    Path folder();

    @Override
    void close();
  }

  /**
   * Exclusive locks on some paths, across all threads and processes. Any thread may close them.
   * They are not reentrant: {@link Store#add} of a locked path waits for them.
   */
  interface Locks extends AutoCloseable {
    /**
     * Moves locked outputs into the store, gives them canonical permissions and times, and
     * registers them together. Outputs that are already valid stay as they are. The infos are not
     * verified.
     *
     * @throws StoreException if a reference is not valid, or the files cannot be moved
     */
    void register(List<Output> outputs);

    @Override
    void close();
  }

  /**
   * Waits for the locks. Another holder may have made the paths valid meanwhile, so check.
   *
   * @throws InterruptedException if the thread is interrupted while it waits
   */
  Locks lock(Collection<StorePath> paths) throws InterruptedException;

  /** Takes the locks only if all are free. */
  Optional<Locks> tryLock(Collection<StorePath> paths);

  /**
   * Creates a temporary folder, which the collector leaves alone until it is closed.
   *
   * @throws StoreException if the store cannot be written
   */
  Scratch openScratch();
}
