package org.graupel.store.remote.cache;

import java.nio.file.Path;
import org.graupel.store.internal.spi.SubstituterStore;

/** The files of a binary cache, by their names from its root. Thread-safe. */
interface CacheBackend extends AutoCloseable {
  /** Names the cache, without credentials. */
  String url();

  /** Whether reads go over a network, and so are worth caching on disk. */
  boolean isRemote();

  /** Returns false if there is no such file. */
  boolean read(String name, SubstituterStore.Reader reader) throws InterruptedException;

  /** Writes a file atomically. */
  void write(String name, Path contents, String type) throws InterruptedException;

  @Override
  void close();
}
