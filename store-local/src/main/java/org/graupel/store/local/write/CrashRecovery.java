package org.graupel.store.local.write;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.graupel.store.StoreException;
import org.graupel.store.StorePath;
import org.graupel.store.local.fs.OwnedStoreEntries;
import org.graupel.store.local.fs.PathLocks;
import org.graupel.store.local.fs.StoreFileSystem;
import org.graupel.store.local.fs.StoreLayout;
import org.graupel.store.local.fs.TempDirectory;
import org.graupel.store.local.roots.LocalStoreContext;
import org.graupel.store.local.roots.TempRootsFile;

/**
 * Cleans up after killed writers, without a full collection. A killed writer leaves an unlocked
 * file of temporary roots, which lists the paths that it may have been writing.
 */
public record CrashRecovery(LocalStoreContext context) {
  public void run() {
    try {
      Set<StorePath> suspects = new HashSet<>();
      if (TempRootsFile.deleteAbandoned(context.layout(), context.fileSystem(), suspects::add)) {
        clear(suspects);
      }
    } catch (IOException | StoreException _) {
      // Leftover files are harmless, and a collection deletes them or reports why it cannot.
    }
  }

  private void clear(Set<StorePath> suspects) throws IOException {
    try (OwnedStoreEntries objects = context.openObjects()) {
      for (Path name : objects.list("")) {
        String text = name.toString();
        StorePath path = StoreLayout.pathNamed(text);
        StorePath locked =
            text.endsWith(".lock")
                ? StoreLayout.pathNamed(text.substring(0, text.length() - 5))
                : null;
        if (text.startsWith(TempDirectory.PREFIX)) {
          clearScratch(objects, name);
        } else if (locked != null && suspects.contains(locked)) {
          clearPath(objects, locked);
        } else if (path != null && suspects.contains(path) && !context.database().isValid(path)) {
          clearPath(objects, path);
        }
      }
    }
  }

  private void clearScratch(OwnedStoreEntries objects, Path name) throws IOException {
    Path folder = objects.resolve(name);
    if (Files.isDirectory(folder, NOFOLLOW_LINKS)) {
      try (StoreFileSystem.Lock lock =
          context.fileSystem().tryLock(folder, StoreFileSystem.Mode.EXISTING)) {
        if (lock != null) {
          objects.delete(name);
        }
      } catch (NoSuchFileException _) {
        // Its owner has just deleted it.
      }
    }
  }

  /**
   * Deletes what is left of an invalid path. Releasing the path's lock also deletes the lock file.
   */
  private void clearPath(OwnedStoreEntries objects, StorePath path) throws IOException {
    try (TempRootsFile roots = context.openRoots();
        PathLocks locks = new PathLocks(context.layout(), context.fileSystem())) {
      roots.add(List.of(path));
      if (locks.tryLock(List.of(path)) && !context.database().isValid(path)) {
        objects.delete(objects.name(path.toString()));
      }
    }
  }
}
