package org.graupel.store.local.gc;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.graupel.store.GarbageStore;
import org.graupel.store.StoreException;
import org.graupel.store.StorePath;
import org.graupel.store.internal.util.PathCodec;
import org.graupel.store.local.db.PathGraph;
import org.graupel.store.local.db.PathGraph.Node;
import org.graupel.store.local.fs.Backoff;
import org.graupel.store.local.fs.OwnedStoreEntries;
import org.graupel.store.local.fs.StoreFileSystem;
import org.graupel.store.local.fs.StoreLayout;
import org.graupel.store.local.fs.TempDirectory;
import org.graupel.store.local.roots.ConcurrentRoots;
import org.graupel.store.local.roots.LocalStoreContext;
import org.jspecify.annotations.Nullable;

/**
 * The sweep phase of one collection. Paths are invalidated before their files are deleted, so a
 * crash leaves only unregistered files.
 */
final class GcSweeper {
  /**
   * Each batch costs one database sync, and a writer that needs one of its paths waits for the
   * whole batch.
   */
  private static final int BATCH_PATHS = 4096;

  private static final long BATCH_BYTES = 256L << 20;

  /**
   * With less free space than this, batches are kept small enough for their WAL to fit in the
   * reserved space.
   */
  private static final long AMPLE_SPACE = 256L << 20;

  private static final int SMALL_BATCH_PATHS = 64;

  /** Nix's optimiser creates such links, named after its process id, and does not lock them. */
  private static final Pattern DRAFT_LINK = Pattern.compile("\\.tmp-link-(\\d{1,9})-.*");

  private final LocalStoreContext context;
  private final OwnedStoreEntries objects;
  private final PathGraph graph;
  private final ConcurrentRoots concurrentRoots;
  private final GarbageStore.Options options;
  private final Consumer<String> onDelete;
  private final List<String> deleted = new ArrayList<>();
  private int reported;
  private long freed;
  private @Nullable IOException firstFailure;

  GcSweeper(
      LocalStoreContext context,
      OwnedStoreEntries objects,
      PathGraph graph,
      ConcurrentRoots concurrentRoots,
      GarbageStore.Options options,
      Consumer<String> onDelete) {
    this.context = context;
    this.objects = objects;
    this.graph = graph;
    this.concurrentRoots = concurrentRoots;
    this.options = options;
    this.onDelete = onDelete;
  }

  void deleteGarbage() throws IOException, InterruptedException {
    // Delete unregistered files first: that needs no database write, so it works on a full
    // disk.
    for (Path name : objects.list("")) {
      StorePath path = StoreLayout.pathNamed(name.toString());
      boolean known = path != null && graph.get(path) != null;
      if (!known && !name.toString().equals(StoreLayout.LINKS) && wantsMore()) {
        deleteStrayEntry(name);
      }
    }
    deleteDead();
  }

  void deleteOnly(Set<StorePath> paths) throws InterruptedException {
    for (Node node : graph.nodes()) {
      if (!paths.contains(node.path)) {
        graph.keep(node.path, options);
      }
    }
    markLateRoots();
    for (StorePath path : paths) {
      Node node = graph.get(path);
      if (node != null && node.isAlive()) {
        throw stillAlive(path);
      }
    }
    deleteDead();
    for (StorePath path : paths) {
      Path name = objects.name(path.toString());
      if (objects.has(name) && !deleteStrayEntry(name)) {
        throw stillAlive(path);
      }
    }
  }

  private StoreException stillAlive(StorePath path) {
    return new StoreException(
        "Cannot delete path '"
            + context.layout().directory().print(path)
            + "' since it is still alive. 'nix-store --query --roots' and"
            + " 'nix-store --query --referrers' show what keeps it");
  }

  private boolean wantsMore() {
    return options.maxFreed() > 0 && freed <= options.maxFreed();
  }

  private void markLateRoots() {
    concurrentRoots.take().forEach(root -> graph.keep(root, options));
  }

  private void deleteDead() throws InterruptedException {
    Iterator<Node> dead = graph.deadReferrersFirst().iterator();
    while (dead.hasNext() && wantsMore()) {
      Backoff.checkInterrupt();
      boolean ample = context.fileSystem().freeSpace(context.layout()) > AMPLE_SPACE;
      try {
        List<StorePath> batch = doomBatch(dead, ample ? BATCH_PATHS : SMALL_BATCH_PATHS);
        // The database keeps any path that has gained a referrer since the snapshot.
        for (StorePath path : context.database().invalidate(batch)) {
          if (!objects.isInherited(path)) {
            delete(objects.name(path.toString()));
          }
        }
      } finally {
        concurrentRoots.doneDeleting();
      }
      report();
    }
  }

  private List<StorePath> doomBatch(Iterator<Node> dead, int limit) {
    List<StorePath> batch = new ArrayList<>();
    // A NAR is larger than its files, so a batch overshoots the limit by at most one path.
    long room = Math.min(BATCH_BYTES, options.maxFreed() - freed);
    synchronized (concurrentRoots) {
      markLateRoots();
      while (dead.hasNext() && batch.size() < limit && room >= 0) {
        Node node = dead.next();
        if (!node.isAlive()) {
          concurrentRoots.doom(node.path);
          batch.add(node.path);
          room -= node.narSize > 0 ? node.narSize : BATCH_BYTES + 1;
        }
      }
    }
    return batch;
  }

  /** Deletes an entry that is not a valid path. Returns false if the entry is in use. */
  private boolean deleteStrayEntry(Path name) throws InterruptedException {
    Backoff.checkInterrupt();
    String text = name.toString();
    Matcher draft = DRAFT_LINK.matcher(text);
    if ((draft.matches() && ProcessHandle.of(Long.parseLong(draft.group(1))).isPresent())
        || !concurrentRoots.doomUnlessRooted(text)) {
      return false;
    }
    boolean gone;
    try {
      StorePath path = StoreLayout.pathNamed(text);
      gone = (path == null || !context.database().isValid(path)) && deleteUnlessLocked(name);
    } finally {
      concurrentRoots.doneDeleting();
    }
    report();
    return gone;
  }

  private boolean deleteUnlessLocked(Path name) {
    Path file = objects.resolve(name);
    boolean lockable =
        name.toString().startsWith(TempDirectory.PREFIX)
            ? Files.isDirectory(file, NOFOLLOW_LINKS)
            : name.toString().endsWith(".lock") && Files.isRegularFile(file, NOFOLLOW_LINKS);
    try (StoreFileSystem.Lock lock =
        lockable ? context.fileSystem().tryLock(file, StoreFileSystem.Mode.EXISTING) : null) {
      if (lockable && lock == null) {
        return false;
      }
      if (objects.has(name)) {
        delete(name);
      }
    } catch (NoSuchFileException _) {
      // Its owner has just deleted it.
    } catch (IOException e) {
      postpone(e);
    }
    return true;
  }

  private void delete(Path name) {
    try {
      freed += objects.delete(name);
      deleted.add(context.layout().directory().path() + "/" + PathCodec.toBytes(name).toText());
    } catch (IOException e) {
      postpone(e);
    }
  }

  /**
   * Records a failure to throw at the end, so that one undeletable entry does not block every
   * future collection.
   */
  private void postpone(IOException failure) {
    if (firstFailure == null) {
      firstFailure = failure;
    }
  }

  /**
   * Calls the listener. No path is marked for deletion meanwhile, so the listener may use the
   * store.
   */
  private void report() {
    while (reported < deleted.size()) {
      onDelete.accept(deleted.get(reported++));
    }
  }

  /** Deletes the entries of {@code .links} that no store path shares any more. */
  void deleteUnusedLinks() throws IOException, InterruptedException {
    for (Path name : objects.list(StoreLayout.LINKS)) {
      Backoff.checkInterrupt();
      try {
        if (OwnedStoreEntries.linkCount(objects.resolve(name)) == 1) {
          objects.delete(name);
        }
      } catch (NoSuchFileException _) {
        // An optimiser has deleted it because it was damaged.
      }
    }
  }

  GarbageStore.Result result() throws IOException {
    if (firstFailure != null) {
      throw firstFailure;
    }
    return new GarbageStore.Result(deleted, freed);
  }
}
