package org.graupel.store.overlay.internal;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.graupel.store.Derivation;
import org.graupel.store.GarbageStore;
import org.graupel.store.PathInfo;
import org.graupel.store.StorePath;
import org.graupel.store.Stores;

/**
 * Finds the live paths across both layers. The upper store's collector does not follow references
 * into the lower store, but those can lead back to upper paths: a path that both layers have, a
 * deriver or an output.
 */
final class ReachabilityWalker {
  private final StoreLayers layers;
  private final GarbageStore.Options options;
  private final Set<StorePath> seen = new HashSet<>();

  ReachabilityWalker(StoreLayers layers, GarbageStore.Options options) {
    this.layers = layers;
    this.options = options;
  }

  /** The valid paths reachable from these roots, except those that earlier calls returned. */
  synchronized List<StorePath> from(Collection<StorePath> roots) {
    List<StorePath> reached = new ArrayList<>();
    ArrayDeque<StorePath> open = new ArrayDeque<>(roots);
    while (!open.isEmpty()) {
      StorePath path = open.remove();
      PathInfo info = seen.contains(path) ? null : layers.info(path).orElse(null);
      if (info == null) {
        continue;
      }
      seen.add(path);
      reached.add(path);
      open.addAll(info.references());
      if (options.keepDerivations() && info.deriver() != null) {
        open.add(info.deriver());
      }
      if (options.keepOutputs() && path.isDerivation()) {
        Derivation derivation = Stores.readDerivation(layers.holder(path), path);
        open.addAll(derivation.knownOutputs().values());
      }
    }
    return reached;
  }
}
