package org.graupel.store.internal.spi;

import java.nio.file.Path;

/** The capability to count a link that someone else has made as a root. Thread-safe. */
public interface IndirectRootStore {
  /** Keeps the path that the link leads to, for as long as the link stays. It is never written. */
  void addIndirectRoot(Path link);
}
