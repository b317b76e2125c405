package org.graupel.store;

import java.util.List;

/** Makes paths valid in one store, building what it must. Implementations are thread-safe. */
@FunctionalInterface
public interface Realiser {
  /**
   * Waits until all the paths are valid. Their derivations must be in the store already.
   *
   * @return one result for each request, in the same order
   * @throws StoreException if a path cannot be made valid
   * @throws InterruptedException if interrupted, which cancels the builds that nobody else awaits
   */
  List<RealisedPath> realise(List<? extends DerivedPath> paths) throws InterruptedException;
}
