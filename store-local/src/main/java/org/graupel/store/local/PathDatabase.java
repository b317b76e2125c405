package org.graupel.store.local;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.graupel.store.Derivation;
import org.graupel.store.PathInfo;
import org.graupel.store.StoreDirectory;
import org.graupel.store.StoreException;
import org.graupel.store.StorePath;

/** The record of which paths are valid. Thread-safe. */
interface PathDatabase {
  /** A path to register, with its registration time, and its outputs if it is a derivation. */
  record Entry(PathInfo info, Map<String, Derivation.Output> outputs) {}

  Optional<PathInfo> query(StorePath path);

  boolean isValid(StorePath path);

  /** Registers all of these new paths, each listed after its references, or none. */
  void register(List<Entry> entries);

  void close();

  static StoreException missingReference(
      StoreDirectory directory, StorePath path, StorePath reference) {
    return new StoreException(
        "cannot add path '"
            + directory.print(path)
            + "' because it references path '"
            + directory.print(reference)
            + "' which is not valid");
  }
}
