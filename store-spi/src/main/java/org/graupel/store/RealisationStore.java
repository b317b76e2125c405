package org.graupel.store;

import java.util.Optional;

/**
 * The capability to remember where content-addressed outputs were built. A store without it builds
 * such a derivation again for each request. Thread-safe.
 */
public interface RealisationStore {
  /** The realisation of an output, for as long as its path is valid. */
  Optional<Realisation> queryRealisation(Realisation.Id id);

  /**
   * Records a realisation, or adds its signatures to the same one. They are not checked.
   *
   * @throws StoreException if its path is not valid, or the output already has another path
   */
  void addRealisation(Realisation realisation);
}
