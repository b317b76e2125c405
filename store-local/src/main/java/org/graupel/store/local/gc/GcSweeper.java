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
 * The deleting half of one collection. Paths lose their validity before their files, so a crash
 * leaves only debris.
 */
final class GcSweeper {
  /** A batch costs one sync of the database, and whoever wants one of its paths waits for it. */
  private static final int BATCH_PATHS = 4096;

  private static final long BATCH_BYTES = 256L << 20;

  /** With less room than this, batches are so small that their log fits in the reserve. */
  private static final long AMPLE_SPACE = 256L << 20;

  private static final int SMALL_BATCH_PATHS = 64;

  /** Nix's optimiser makes these, with its process id, and holds no lock on them. */
  private static final Pattern DRAFT_LINK = Pattern.compile("\\.tmp-link-(\\d{1,9})-.*");

  private final LocalStoreContext parts;
  private final OwnedStoreEntries objects;
  private final PathGraph graph;
  private final ConcurrentRoots late;
  private final GarbageStore.Options options;
  private final Consumer<String> onDelete;
  private final List<String> deleted = new ArrayList<>();
  private int reported;
  private long freed;
  private @Nullable IOException firstFailure;

  GcSweeper(
      LocalStoreContext parts,
      OwnedStoreEntries objects,
      PathGraph graph,
      ConcurrentRoots late,
      GarbageStore.Options options,
      Consumer<String> onDelete) {
    this.parts = parts;
    this.objects = objects;
    this.graph = graph;
    this.late = late;
    this.options = options;
    this.onDelete = onDelete;
  }

  void deleteGarbage() throws IOException, InterruptedException {
    // Debris goes first, since deleting it takes no room on a full disk.
    for (Path name : objects.list("")) {
      StorePath path = StoreLayout.pathNamed(name.toString());
      boolean known = path != null && graph.get(path) != null;
      if (!known && !name.toString().equals(StoreLayout.LINKS) && wantsMore()) {
        deleteDebris(name);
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
      if (objects.has(name) && !deleteDebris(name)) {
        throw stillAlive(path);
      }
    }
  }

  private StoreException stillAlive(StorePath path) {
    return new StoreException(
        "Cannot delete path '"
            + parts.layout().directory().print(path)
            + "' since it is still alive. 'nix-store --query --roots' and"
            + " 'nix-store --query --referrers' show what keeps it");
  }

  private boolean wantsMore() {
    return options.maxFreed() > 0 && freed <= options.maxFreed();
  }

  private void markLateRoots() {
    late.take().forEach(root -> graph.keep(root, options));
  }

  private void deleteDead() throws InterruptedException {
    Iterator<Node> dead = graph.deadReferrersFirst().iterator();
    while (dead.hasNext() && wantsMore()) {
      Backoff.checkInterrupt();
      boolean ample = parts.host().freeSpace(parts.layout()) > AMPLE_SPACE;
      try {
        List<StorePath> batch = doomBatch(dead, ample ? BATCH_PATHS : SMALL_BATCH_PATHS);
        // The database refuses those that have gained a referrer since the snapshot.
        for (StorePath path : parts.database().invalidate(batch)) {
          if (!objects.isInherited(path)) {
            delete(objects.name(path.toString()));
          }
        }
      } finally {
        late.doneDeleting();
      }
      report();
    }
  }

  private List<StorePath> doomBatch(Iterator<Node> dead, int limit) {
    List<StorePath> batch = new ArrayList<>();
    // A NAR is larger than its files, so no batch goes further past the limit than one path would.
    long room = Math.min(BATCH_BYTES, options.maxFreed() - freed);
    synchronized (late) {
      markLateRoots();
      while (dead.hasNext() && batch.size() < limit && room >= 0) {
        Node node = dead.next();
        if (!node.isAlive()) {
          late.doom(node.path);
          batch.add(node.path);
          room -= node.narSize > 0 ? node.narSize : BATCH_BYTES + 1;
        }
      }
    }
    return batch;
  }

  /** False if the entry is in use. */
  private boolean deleteDebris(Path name) throws InterruptedException {
    Backoff.checkInterrupt();
    String text = name.toString();
    Matcher draft = DRAFT_LINK.matcher(text);
    if ((draft.matches() && ProcessHandle.of(Long.parseLong(draft.group(1))).isPresent())
        || !late.doomUnlessRooted(text)) {
      return false;
    }
    boolean gone;
    try {
      StorePath path = StoreLayout.pathNamed(text);
      gone = (path == null || !parts.database().isValid(path)) && deleteUnlessLocked(name);
    } finally {
      late.doneDeleting();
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
        lockable ? parts.host().tryLock(file, StoreFileSystem.Mode.EXISTING) : null) {
      if (lockable && lock == null) {
        return false;
      }
      if (objects.has(name)) {
        delete(name);
      }
    } catch (NoSuchFileException _) {
      // Its owner has just finished with it.
    } catch (IOException e) {
      postpone(e);
    }
    return true;
  }

  private void delete(Path name) {
    try {
      freed += objects.delete(name);
      deleted.add(parts.layout().directory().path() + "/" + PathCodec.toBytes(name).toText());
    } catch (IOException e) {
      postpone(e);
    }
  }

  /** One entry that cannot be deleted must not block every collection from then on. */
  private void postpone(IOException failure) {
    if (firstFailure == null) {
      firstFailure = failure;
    }
  }

  /** Runs while nothing is doomed, so that the listener may use the store. */
  private void report() {
    while (reported < deleted.size()) {
      onDelete.accept(deleted.get(reported++));
    }
  }

  /** Deletes the optimiser's copy of each file that no store path has any more. */
  void deleteUnusedLinks() throws IOException, InterruptedException {
    for (Path name : objects.list(StoreLayout.LINKS)) {
      Backoff.checkInterrupt();
      try {
        if (OwnedStoreEntries.linkCount(objects.resolve(name)) == 1) {
          objects.delete(name);
        }
      } catch (NoSuchFileException _) {
        // An optimiser found it damaged.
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
