package org.graupel.store.local.gc;

import java.io.Closeable;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import org.graupel.store.GarbageStore;
import org.graupel.store.StoreException;
import org.graupel.store.StorePath;
import org.graupel.store.internal.util.Sorted;
import org.graupel.store.local.db.PathGraph;
import org.graupel.store.local.fs.Backoff;
import org.graupel.store.local.fs.OwnedStoreEntries;
import org.graupel.store.local.fs.StoreFileSystem;
import org.graupel.store.local.fs.StoreLayout;
import org.graupel.store.local.roots.ConcurrentRoots;
import org.graupel.store.local.roots.LocalStoreContext;
import org.graupel.store.local.roots.PermanentRoots;
import org.graupel.store.local.roots.RootFinder;
import org.graupel.store.local.roots.TempRootsFile;

/** Garbage collection, by the protocol that lets it run beside Nix's writers and collectors. */
public record GarbageCollector(LocalStoreContext parts) implements GarbageStore {
  private interface Deletion {
    void run(GcSweeper sweep) throws IOException, InterruptedException;
  }

  @Override
  public List<Root> roots() {
    parts.handles().checkOpen();
    try {
      List<Root> roots = new ArrayList<>(TempRootsFile.readAll(parts.layout(), parts.host()));
      roots.addAll(lastingRoots());
      return roots.stream()
          .distinct()
          .sorted(Comparator.comparing(Root::link).thenComparing(Root::path))
          .toList();
    } catch (IOException e) {
      throw StoreException.of("finding garbage collector roots", e);
    }
  }

  /** Call it after reading the temporary roots, which hold a path until it has one of these. */
  private List<Root> lastingRoots() throws IOException {
    List<Root> roots = new ArrayList<>(new RootFinder(parts.layout()).find());
    roots.addAll(parts.host().runtimeRoots(parts.layout()));
    roots.removeIf(root -> !parts.database().isValid(root.path()));
    return roots;
  }

  @Override
  public Liveness liveness(Options options) {
    List<Root> roots = roots();
    PathGraph graph = parts.database().graph();
    roots.forEach(root -> graph.keep(root.path(), options));
    List<StorePath> live = new ArrayList<>();
    List<StorePath> dead = new ArrayList<>();
    try (OwnedStoreEntries objects = parts.openObjects()) {
      for (PathGraph.Node node : graph.nodes()) {
        if (node.isAlive()) {
          live.add(node.path);
        } else if (!objects.isInherited(node.path)) {
          dead.add(node.path);
        }
      }
    }
    return new Liveness(Sorted.set(live), Sorted.set(dead));
  }

  @Override
  public Result collect(Options options, Consumer<String> onDelete) {
    return run(options, true, onDelete, GcSweeper::deleteGarbage);
  }

  @Override
  public Result delete(
      Collection<StorePath> paths,
      Options options,
      boolean ignoreLiveness,
      Consumer<String> onDelete) {
    Options unlimited =
        new Options(
            options.keepOutputs() && !ignoreLiveness,
            options.keepDerivations() && !ignoreLiveness,
            Long.MAX_VALUE);
    Set<StorePath> chosen = Sorted.set(paths);
    return run(unlimited, !ignoreLiveness, onDelete, sweep -> sweep.deleteOnly(chosen));
  }

  private Result run(
      Options options, boolean heedRoots, Consumer<String> onDelete, Deletion deletion) {
    parts.handles().checkOpen();
    StoreLayout layout = parts.layout();
    StoreFileSystem host = parts.host();
    ConcurrentRoots late = new ConcurrentRoots();
    try (StoreFileSystem.Lock _ =
            host.lock(layout.collectorLock(), StoreFileSystem.Mode.EXCLUSIVE_KEPT);
        Closeable _ = host.withoutReserve(layout);
        Closeable _ = host.serveRoots(layout, late);
        OwnedStoreEntries objects = parts.openObjects()) {
      for (Root root : TempRootsFile.readAll(layout, host)) {
        late.protect(root.path());
      }
      TempRootsFile.deleteAbandoned(layout, host, _ -> {});
      PermanentRoots.tidy(layout);
      List<Root> roots = heedRoots ? lastingRoots() : List.of();
      PathGraph graph = parts.database().graph();
      roots.forEach(root -> graph.keep(root.path(), options));
      GcSweeper sweep = new GcSweeper(parts, objects, graph, late, options, onDelete);
      deletion.run(sweep);
      sweep.deleteUnusedLinks();
      return sweep.result();
    } catch (IOException e) {
      throw StoreException.of("collecting garbage in '" + layout.objects() + "'", e);
    } catch (InterruptedException e) {
      throw Backoff.interrupted("collecting garbage", e);
    }
  }
}
