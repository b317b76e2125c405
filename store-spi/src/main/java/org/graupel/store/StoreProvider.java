package org.graupel.store;

import java.util.Set;

/**
 * Opens the stores of some URI schemes. {@link Stores#open} finds it by {@code ServiceLoader}.
 * Implementations are thread-safe.
 */
public interface StoreProvider {
  /** Its schemes, such as {@code local}. */
  Set<String> schemes();

  Store open(StoreUri uri);

  /** For a provider whose stores need settings or variables. */
  default Store open(StoreUri uri, StoreContext context) {
    return open(uri);
  }
}
