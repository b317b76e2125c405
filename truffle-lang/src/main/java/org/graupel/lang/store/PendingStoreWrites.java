package org.graupel.lang.store;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Deque;
import java.util.HashSet;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.graupel.lang.cache.DependencyLog;
import org.graupel.store.RootStore;
import org.graupel.store.Store;
import org.graupel.store.StoreObject;
import org.graupel.store.StorePath;
import org.graupel.store.internal.util.TaskGroup;
import org.jspecify.annotations.Nullable;

/**
 * The objects that an evaluation has made but not yet written, and the roots of those that it has.
 */
final class PendingStoreWrites implements AutoCloseable {
  /** A batch costs one sync and one transaction, whatever its size. */
  private static final int BATCH = 512;

  private final Store store;
  private final boolean writesAhead;

  /**
   * A fork's objects may refer to those that its parent has queued. The parent writes and roots
   * them.
   */
  private final @Nullable PendingStoreWrites parent;

  private final @Nullable DependencyLog dependencies;

  /** In order of creation, so each comes after its references. Guarded by this. */
  private final Map<StorePath, StoreObject> queued = new LinkedHashMap<>();

  private final Set<StorePath> rooted = ConcurrentHashMap.newKeySet();

  /** Held while writing, so that no batch overtakes one with its references. */
  private final Object writing = new Object();

  private RootStore.@Nullable TemporaryRoots roots;
  private @Nullable Thread ahead;
  private boolean stopped;

  PendingStoreWrites(
      Store store,
      boolean writesAhead,
      @Nullable DependencyLog dependencies,
      @Nullable PendingStoreWrites parent) {
    this.parent = parent;
    this.dependencies = dependencies;
    this.store = store;
    this.writesAhead = writesAhead;
  }

  synchronized void add(StoreObject object) {
    queued.putIfAbsent(object.path(), object);
    if (writesAhead && !stopped && queued.size() >= BATCH && (ahead == null || !ahead.isAlive())) {
      ahead = Thread.ofPlatform().name("graupel-write").daemon().start(this::writeAhead);
    }
  }

  @Nullable StoreObject find(StorePath path) {
    StoreObject own;
    synchronized (this) {
      own = queued.get(path);
    }
    return own != null || parent == null ? own : parent.find(path);
  }

  void write(Collection<StorePath> paths) {
    if (parent != null) {
      parent.write(paths);
    }
    if (!closure(paths).isEmpty()) {
      synchronized (writing) {
        commit(closure(paths));
      }
    }
  }

  void writeAll() {
    if (parent != null) {
      parent.writeAll();
    }
    writeOwn();
  }

  void handToParent() {
    if (parent != null) {
      all().forEach(parent::add);
      parent.protect(List.copyOf(rooted));
    }
  }

  private void writeOwn() {
    synchronized (writing) {
      commit(all());
    }
  }

  private void writeAhead() {
    try {
      writeOwn();
    } catch (RuntimeException e) {
      // The objects are still queued, so whoever needs them meets the failure and reports it.
      stop();
    }
  }

  private synchronized List<StoreObject> all() {
    return List.copyOf(queued.values());
  }

  /** The queued objects that these paths need, each after its references. */
  private synchronized List<StoreObject> closure(Collection<StorePath> paths) {
    record Visit(@Nullable StoreObject object, Iterator<StorePath> references) {}
    List<StoreObject> ordered = new ArrayList<>();
    Set<StorePath> seen = new HashSet<>();
    Deque<Visit> open = new ArrayDeque<>(List.of(new Visit(null, paths.iterator())));
    while (!open.isEmpty()) {
      Visit visit = open.element();
      if (visit.references.hasNext()) {
        StoreObject next = queued.get(visit.references.next());
        if (next != null && seen.add(next.path())) {
          open.push(new Visit(next, next.info().references().iterator()));
        }
      } else {
        open.pop();
        if (visit.object != null) {
          ordered.add(visit.object);
        }
      }
    }
    return ordered;
  }

  private void commit(List<StoreObject> objects) {
    if (objects.isEmpty()) {
      return;
    }
    if (parent != null) {
      parent.write(
          objects.stream().flatMap(object -> object.info().references().stream()).toList());
    }
    List<StorePath> paths = objects.stream().map(StoreObject::path).toList();
    protect(paths);
    store.add(objects);
    if (dependencies != null) {
      objects.forEach(object -> dependencies.written(object.info()));
    }
    synchronized (this) {
      paths.forEach(queued::remove);
    }
  }

  /** Keeps paths from the garbage collector until this is closed. */
  void protect(List<StorePath> paths) {
    List<StorePath> fresh = paths.stream().filter(path -> !rooted.contains(path)).toList();
    RootStore.TemporaryRoots open = fresh.isEmpty() ? null : roots();
    if (open != null) {
      open.add(fresh);
      rooted.addAll(fresh);
    }
  }

  private synchronized RootStore.@Nullable TemporaryRoots roots() {
    if (roots == null) {
      roots = store.capability(RootStore.class).map(RootStore::openTemporaryRoots).orElse(null);
    }
    return roots;
  }

  private synchronized @Nullable Thread stop() {
    stopped = true;
    return ahead;
  }

  @Override
  public void close() {
    Thread writer = stop();
    if (writer != null) {
      TaskGroup.join(List.of(writer));
    }
    synchronized (this) {
      queued.clear();
      if (roots != null) {
        roots.close();
      }
    }
  }
}
