package org.graupel.fetchers.spi;

import org.graupel.store.Fetcher;
import org.graupel.store.Input;

/**
 * A built-in fetcher. The Git fetcher is in another artifact, and is found by {@code
 * ServiceLoader}. Thread-safe.
 */
public interface InputFetcher {

  /** As {@link Fetcher#fetch}. */
  Fetcher.Fetched fetch(Input input, FetchContext context) throws InterruptedException;
}
