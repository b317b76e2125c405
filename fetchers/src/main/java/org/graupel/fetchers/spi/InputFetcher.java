package org.graupel.fetchers.spi;

import org.graupel.store.Fetcher;
import org.graupel.store.Input;

/**
 * One of Graupel's own fetchers. That for Git is in another artifact, and arrives by {@code
 * ServiceLoader}. Thread-safe.
 */
public interface InputFetcher {

  /** As {@link Fetcher#fetch}. */
  Fetcher.Fetched fetch(Input input, FetchContext context) throws InterruptedException;
}
