package org.graupel.store.overlay.internal;

import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.function.Function;
import org.graupel.store.GarbageStore;
import org.graupel.store.QueryStore;
import org.graupel.store.RootStore;
import org.graupel.store.Store;
import org.graupel.store.StorePath;

/**
 * Collects the upper store. All lower paths count as live, so the upper copy of one may be removed,
 * but is not reported as deleted.
 */
record OverlayGc(StoreLayers layers, GarbageStore upper) implements GarbageStore {
  @Override
  public List<Root> roots() {
    return upper.roots();
  }

  @Override
  public Liveness liveness(Options options) {
    Liveness own = upper.liveness(options);
    Set<StorePath> live = new TreeSet<>(new ReachabilityWalker(layers, options).from(own.live()));
    own.dead().stream().filter(layers.lower()::isValid).forEach(live::add);
    layers.lower().capability(QueryStore.class).ifPresent(all -> live.addAll(all.validPaths()));
    Set<StorePath> dead = new TreeSet<>(own.dead());
    dead.removeAll(live);
    return new Liveness(live, dead);
  }

  @Override
  public Result collect(Options options, Consumer<String> onDelete) {
    try (var _ = keepWhatIsAlive(options)) {
      return reporting(onDelete, listener -> upper.collect(options, listener));
    }
  }

  @Override
  public Result delete(
      Collection<StorePath> paths,
      Options options,
      boolean ignoreLiveness,
      Consumer<String> onDelete) {
    paths.forEach(path -> layers.checkNotBelow("delete", path));
    try (var _ = ignoreLiveness ? null : keepWhatIsAlive(options)) {
      return reporting(
          onDelete, listener -> upper.delete(paths, options, ignoreLiveness, listener));
    }
  }

  /** Adds temporary roots for the upper paths that are only reachable through lower paths. */
  private RootStore.TemporaryRoots keepWhatIsAlive(Options options) {
    Liveness own = upper.liveness(options);
    List<StorePath> reached = new ReachabilityWalker(layers, options).from(own.live());
    RootStore.TemporaryRoots roots = layers.openUpperRoots();
    try {
      roots.add(reached.stream().filter(own.dead()::contains).toList());
      return roots;
    } catch (RuntimeException e) {
      roots.close();
      throw e;
    }
  }

  private Result reporting(Consumer<String> onDelete, Function<Consumer<String>, Result> run) {
    Store lower = layers.lower();
    List<String> gone = new ArrayList<>();
    Result result =
        run.apply(
            name -> {
              if (lower.directory().tryParse(name).filter(lower::isValid).isEmpty()) {
                gone.add(name);
                onDelete.accept(name);
              }
            });
    return new Result(gone, result.bytesFreed());
  }
}
