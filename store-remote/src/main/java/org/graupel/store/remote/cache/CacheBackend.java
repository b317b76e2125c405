package org.graupel.store.remote.cache;

import java.nio.file.Path;
import org.graupel.store.internal.spi.SubstituterStore;

/** The files of a binary cache, by their names from its root. Thread-safe. */
interface CacheBackend extends AutoCloseable {
  /** Names the cache, without credentials. */
  String url();

  /** Whether answers are slow enough to be worth remembering on disk. */
  boolean isFar();

  /** Returns false if there is no such file. */
  boolean read(String name, SubstituterStore.Reader reader) throws InterruptedException;

  /** Makes the file appear whole or not at all. */
  void write(String name, Path contents, String type) throws InterruptedException;

  @Override
  void close();
}
