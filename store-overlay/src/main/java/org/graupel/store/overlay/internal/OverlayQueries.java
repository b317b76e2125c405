package org.graupel.store.overlay.internal;

import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import org.graupel.store.QueryStore;
import org.graupel.store.StorePath;

/** Answers from both stores. */
record OverlayQueries(StoreLayers layers, QueryStore upper, QueryStore lower)
    implements QueryStore {
  static Optional<OverlayQueries> of(StoreLayers layers) {
    Optional<QueryStore> lower = layers.lower().capability(QueryStore.class);
    return layers
        .upper()
        .capability(QueryStore.class)
        .flatMap(upper -> lower.map(below -> new OverlayQueries(layers, upper, below)));
  }

  @Override
  public Set<StorePath> validPaths() {
    return union(upper.validPaths(), lower.validPaths());
  }

  @Override
  public Set<StorePath> referrers(StorePath path) {
    if (!layers.lower().isValid(path)) {
      return upper.referrers(path);
    }
    // The upper store has no index of its references into the lower one.
    Set<StorePath> candidates = union(upper.validPaths(), lower.referrers(path));
    candidates.removeIf(
        candidate ->
            layers.info(candidate).filter(info -> info.references().contains(path)).isEmpty());
    return candidates;
  }

  @Override
  public Set<StorePath> validDerivers(StorePath path) {
    return union(upper.validDerivers(path), lower.validDerivers(path));
  }

  @Override
  public Optional<StorePath> pathFromHashPart(String hashPart) {
    return upper.pathFromHashPart(hashPart).or(() -> lower.pathFromHashPart(hashPart));
  }

  private static Set<StorePath> union(Set<StorePath> some, Set<StorePath> others) {
    Set<StorePath> all = new TreeSet<>(some);
    all.addAll(others);
    return all;
  }
}
