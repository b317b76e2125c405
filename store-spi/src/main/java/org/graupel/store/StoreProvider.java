package org.graupel.store;

import java.util.Set;

/**
 * Opens the stores of some URI schemes. {@link Stores#open} finds it by {@code ServiceLoader}.
 * Implementations are thread-safe.
 */
public interface StoreProvider {
  /** Its schemes, such as {@code local}. */
  Set<String> schemes();

  /**
   * Opens a store, which the caller closes.
   *
   * @throws StoreException if the URI's parameters are wrong, or the store cannot be opened
   */
  Store open(StoreUri uri);

  /**
   * Opens a store with settings and variables. By default they are ignored.
   *
   * @throws StoreException as {@link #open(StoreUri)} does
   */
  default Store open(StoreUri uri, StoreContext context) {
    return open(uri);
  }
}
