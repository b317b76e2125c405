package org.graupel.store;

import java.util.Map;
import java.util.function.Consumer;

/**
 * What a store that reaches other machines is given beside its URI. Thread-safe.
 *
 * @param settings by their names in {@code nix.conf}, such as {@code netrc-file}
 * @param environment variables such as {@code https_proxy}, {@code NIX_SSHOPTS} and {@code HOME}
 * @param warnings hears of retries and of what is skipped, from any thread
 */
public record StoreContext(
    Map<String, String> settings, Map<String, String> environment, Consumer<String> warnings) {
  /** No settings and no variables. Warnings are dropped. */
  public static final StoreContext EMPTY = new StoreContext(Map.of(), Map.of(), _ -> {});

  public StoreContext {
    settings = Map.copyOf(settings);
    environment = Map.copyOf(environment);
  }

  /** Leaves the values out, since they may be secret. */
  @Override
  public String toString() {
    return "StoreContext" + settings.keySet();
  }
}
