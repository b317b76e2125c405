package org.graupel.store;

import java.util.Collection;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;

/**
 * The capability to delete the paths that no root reaches. It is safe beside builds and
 * evaluations, in any process. Thread-safe: collections of one store take turns.
 */
public interface GarbageStore {
  /**
   * One reason to keep a path.
   *
   * @param link a symbolic link, a file in {@code /proc}, or <code>{temp:PID}</code>
   */
  record Root(String link, StorePath path) {}

  /**
   * What counts as alive, and when to stop.
   *
   * @param keepOutputs whether a live derivation keeps its outputs
   * @param keepDerivations whether a live path keeps the derivation that built it
   * @param maxFreed {@link #collect} stops once it has freed more bytes than this, or at once for 0
   */
  record Options(boolean keepOutputs, boolean keepDerivations, long maxFreed) {
    /** Nix's defaults: derivations are kept, outputs are not, and there is no limit. */
    public static final Options DEFAULT = new Options(false, true, Long.MAX_VALUE);
  }

  /** The valid paths that a collection would keep and delete, each set sorted. */
  record Liveness(Set<StorePath> live, Set<StorePath> dead) {}

  /**
   * What a collection deleted.
   *
   * @param deleted absolute names in the logical store directory, in the order of deletion. Those
   *     of leftover files, such as stale locks, need not be store paths.
   */
  record Result(List<String> deleted, long bytesFreed) {
    public Result {
      deleted = List.copyOf(deleted);
    }
  }

  /** The permanent, runtime and temporary roots, sorted by link and then by path. */
  List<Root> roots();

  /** Tells what a collection would keep and delete, and deletes nothing. */
  Liveness liveness(Options options);

  /**
   * Deletes dead paths, and whatever crashed writers left behind.
   *
   * @param onDelete hears each entry of {@link Result#deleted} as it goes, on the calling thread
   * @throws StoreException if the store is read-only, or an entry cannot be deleted
   */
  Result collect(Options options, Consumer<String> onDelete);

  /** Collects with the default options. */
  default Result collect() {
    return collect(Options.DEFAULT, _ -> {});
  }

  /**
   * Deletes just these paths. A path that is not in the store is skipped.
   *
   * @param ignoreLiveness whether to disregard the options and all roots but the temporary ones
   * @throws StoreException if one is alive or has a referrer that is not among them
   */
  Result delete(
      Collection<StorePath> paths,
      Options options,
      boolean ignoreLiveness,
      Consumer<String> onDelete);
}
