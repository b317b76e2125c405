package org.graupel.store.local.gc;

import com.google.common.collect.ImmutableSortedSet;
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

/**
 * Collects garbage. It follows Nix's locking protocol, so it can run while Nix writes to or
 * collects the same store.
 */
public record GarbageCollector(LocalStoreContext context) implements GarbageStore {
  private interface Deletion {
    void run(GcSweeper sweeper) throws IOException, InterruptedException;
  }

  @Override
  public List<Root> roots() {
    context.resources().checkOpen();
    try {
      List<Root> roots =
          new ArrayList<>(TempRootsFile.readAll(context.layout(), context.fileSystem()));
      roots.addAll(lastingRoots());
      return roots.stream()
          .distinct()
          .sorted(Comparator.comparing(Root::link).thenComparing(Root::path))
          .toList();
    } catch (IOException e) {
      throw StoreException.of("finding garbage collector roots", e);
    }
  }

  /**
   * The permanent and runtime roots. Read them after the temporary roots: a writer drops its
   * temporary root only after it has added one of these, so this order misses none.
   */
  private List<Root> lastingRoots() throws IOException {
    List<Root> roots = new ArrayList<>(new RootFinder(context.layout()).find());
    roots.addAll(context.fileSystem().runtimeRoots(context.layout()));
    roots.removeIf(root -> !context.database().isValid(root.path()));
    return roots;
  }

  @Override
  public Liveness liveness(Options options) {
    List<Root> roots = roots();
    PathGraph graph = context.database().graph();
    roots.forEach(root -> graph.keep(root.path(), options));
    List<StorePath> live = new ArrayList<>();
    List<StorePath> dead = new ArrayList<>();
    try (OwnedStoreEntries objects = context.openObjects()) {
      for (PathGraph.Node node : graph.nodes()) {
        if (node.isAlive()) {
          live.add(node.path);
        } else if (!objects.isInherited(node.path)) {
          dead.add(node.path);
        }
      }
    }
    return new Liveness(ImmutableSortedSet.copyOf(live), ImmutableSortedSet.copyOf(dead));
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
    Set<StorePath> chosen = ImmutableSortedSet.copyOf(paths);
    return run(unlimited, !ignoreLiveness, onDelete, sweeper -> sweeper.deleteOnly(chosen));
  }

  private Result run(
      Options options, boolean heedRoots, Consumer<String> onDelete, Deletion deletion) {
    context.resources().checkOpen();
    StoreLayout layout = context.layout();
    StoreFileSystem fileSystem = context.fileSystem();
    ConcurrentRoots concurrentRoots = new ConcurrentRoots();
    try (StoreFileSystem.Lock _ =
            fileSystem.lock(layout.collectorLock(), StoreFileSystem.Mode.EXCLUSIVE_KEPT);
        Closeable _ = fileSystem.withoutReserve(layout);
        Closeable _ = fileSystem.serveRoots(layout, concurrentRoots);
        OwnedStoreEntries objects = context.openObjects()) {
      for (Root root : TempRootsFile.readAll(layout, fileSystem)) {
        concurrentRoots.protect(root.path());
      }
      TempRootsFile.deleteAbandoned(layout, fileSystem, _ -> {});
      PermanentRoots.tidy(layout);
      List<Root> roots = heedRoots ? lastingRoots() : List.of();
      PathGraph graph = context.database().graph();
      roots.forEach(root -> graph.keep(root.path(), options));
      GcSweeper sweeper =
          new GcSweeper(context, objects, graph, concurrentRoots, options, onDelete);
      deletion.run(sweeper);
      sweeper.deleteUnusedLinks();
      return sweeper.result();
    } catch (IOException e) {
      throw StoreException.of("collecting garbage in '" + layout.objects() + "'", e);
    } catch (InterruptedException e) {
      throw Backoff.interrupted("collecting garbage", e);
    }
  }
}
