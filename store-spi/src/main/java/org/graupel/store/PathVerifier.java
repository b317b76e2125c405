package org.graupel.store;

import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.graupel.store.internal.crypto.SignaturePolicy;
import org.graupel.store.internal.nar.NarCheck;
import org.graupel.store.internal.settings.NixSettings;

/**
 * Checks the contents and signatures of a store's paths, as {@code nix store verify} does. It
 * trusts the keys in {@code trusted-public-keys} and {@code secret-key-files}. Thread-safe.
 */
public final class PathVerifier {
  private final Store store;
  private final SignaturePolicy policy;
  private final List<Store> caches;

  /**
   * A verifier that also takes signatures from {@code caches}. The caller closes the stores.
   *
   * @throws StoreException if a trusted key is malformed
   */
  public PathVerifier(Store store, StoreContext context, List<Store> caches) {
    this.store = store;
    this.policy = new SignaturePolicy(new NixSettings(context.settings()), store);
    this.caches = List.copyOf(caches);
  }

  /**
   * The hash that a path's files have now, if it is not the registered one.
   *
   * @throws StoreException if the path is not valid, or cannot be read
   */
  public Optional<Hash> modifiedHash(StorePath path) {
    Hash expected = Stores.pathInfo(store, path).narHash();
    return Optional.of(Nar.digest(store.nar(path)).hash()).filter(hash -> !hash.equals(expected));
  }

  /**
   * Whether a path is content-addressed, or signed by enough different trusted keys.
   *
   * @param needed the number of keys; zero asks for one, unless the store built the path itself
   * @throws StoreException if the path is not valid, or a cache cannot be asked
   */
  public boolean isTrusted(StorePath path, int needed) {
    PathInfo info = Stores.pathInfo(store, path);
    if ((needed == 0 && info.ultimate())
        || NarCheck.isContentAddressed(store.directory(), info)
        || policy.isSigned(info, needed)) {
      return true;
    }
    Set<String> signatures = new HashSet<>(info.signatures());
    signatures.addAll(cachedSignatures(path));
    return policy.isSigned(info.withSignatures(signatures), needed);
  }

  /**
   * The signatures that the caches have for the same contents of a path. They are not checked.
   *
   * @throws StoreException if the path is not valid, or a cache cannot be asked
   */
  public Set<String> cachedSignatures(StorePath path) {
    PathInfo own = Stores.pathInfo(store, path);
    return caches.stream()
        .flatMap(cache -> cache.queryPathInfo(path).stream())
        .filter(
            info ->
                info.narHash().equals(own.narHash())
                    && info.narSize() == own.narSize()
                    && info.references().equals(own.references()))
        .flatMap(info -> info.signatures().stream())
        .collect(Collectors.toUnmodifiableSet());
  }
}
