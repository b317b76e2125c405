package org.graupel.store.internal.spi;

import java.util.Set;
import org.graupel.store.StorePath;

/** The capability of a cache or daemon to take more signatures for a valid path. Thread-safe. */
public interface SignatureStore {
  void addSignatures(StorePath path, Set<String> signatures);
}
