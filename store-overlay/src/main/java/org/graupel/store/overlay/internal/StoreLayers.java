package org.graupel.store.overlay.internal;

import java.util.Collection;
import java.util.HashSet;
import java.util.Optional;
import java.util.Set;
import org.graupel.store.PathInfo;
import org.graupel.store.RootStore;
import org.graupel.store.Store;
import org.graupel.store.StoreDirectory;
import org.graupel.store.StoreException;
import org.graupel.store.StorePath;

/** The two stores of an overlay. Where both have a path, the upper one's counts. */
record StoreLayers(Store upper, Store lower) {
  StoreLayers {
    if (!upper.directory().equals(lower.directory())) {
      throw mismatch(upper.directory(), lower.directory());
    }
  }

  static StoreException mismatch(StoreDirectory upper, StoreDirectory lower) {
    return new StoreException("cannot lay a store of '" + upper + "' over one of '" + lower + "'");
  }

  Optional<PathInfo> info(StorePath path) {
    return upperInfo(path).or(() -> lower.queryPathInfo(path));
  }

  Optional<PathInfo> upperInfo(StorePath path) {
    return upper.queryPathInfo(path).map(LowerReferences::reveal);
  }

  boolean isValid(StorePath path) {
    return upper.isValid(path) || lower.isValid(path);
  }

  boolean isOnlyBelow(StorePath path) {
    return !upper.isValid(path) && lower.isValid(path);
  }

  /** The store that has a path, or would get it. */
  Store holder(StorePath path) {
    return isOnlyBelow(path) ? lower : upper;
  }

  /**
   * Rewrites an info for the upper store, with its lower references moved into a note.
   *
   * @param arriving the paths that are added to the upper store in the same call
   */
  PathInfo forUpper(PathInfo info, Set<StorePath> arriving) {
    Set<StorePath> below = new HashSet<>(info.references());
    below.removeIf(path -> arriving.contains(path) || !isOnlyBelow(path));
    return LowerReferences.hide(info, below);
  }

  /**
   * Runs a write with the infos' references rooted in the upper store. Otherwise a collection could
   * delete an upper copy after {@link #forUpper} has decided to refer to it.
   */
  void keepingReferences(Collection<PathInfo> infos, Runnable write) {
    try (RootStore.TemporaryRoots roots = openUpperRoots()) {
      roots.add(infos.stream().flatMap(info -> info.references().stream()).distinct().toList());
      write.run();
    }
  }

  RootStore.TemporaryRoots openUpperRoots() {
    return upper
        .capability(RootStore.class)
        .map(RootStore::openTemporaryRoots)
        .orElseGet(NoRoots::new);
  }

  /** Refuses an action, such as "delete", that would change the lower store. */
  void checkNotBelow(String action, StorePath path) {
    if (isOnlyBelow(path)) {
      throw new StoreException(
          "cannot %s '%s': it is in the lower store '%s', which an overlay never changes"
              .formatted(action, print(path), lower.uri()));
    }
  }

  String print(StorePath path) {
    return upper.directory().print(path);
  }

  private static final class NoRoots implements RootStore.TemporaryRoots {
    @Override
    public void add(Collection<StorePath> paths) {}

    @Override
    public void close() {}
  }
}
