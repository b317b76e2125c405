package org.graupel.store;

import java.util.Set;

/** Brings inputs of some types into a store. Implementations are thread-safe. */
public interface Fetcher {
  /** The values of {@code type} that it fetches. */
  Set<String> types();

  /**
   * Adds the input's tree to the store, addressed by its NAR's SHA-256, under the input's {@code
   * name} or else {@code source}.
   *
   * @throws StoreException if it cannot be fetched
   * @throws InterruptedException if the evaluation is cancelled
   */
  Fetched fetch(Input input, Store store) throws InterruptedException;

  /**
   * A tree in the store.
   *
   * @param locked the input with what fetching it found out, such as {@code rev} and {@code
   *     lastModified}
   */
  record Fetched(StorePath path, Input locked) {}
}
