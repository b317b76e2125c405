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
 * Clears up after writers that were killed, without a collection. Each leaves a file of temporary
 * roots that nobody has locked, and that names the paths it may have been making.
 */
public record CrashRecovery(LocalStoreContext parts) {
  public void run() {
    try {
      Set<StorePath> suspects = new HashSet<>();
      if (TempRootsFile.deleteAbandoned(parts.layout(), parts.host(), suspects::add)) {
        clear(suspects);
      }
    } catch (IOException | StoreException _) {
      // Debris harms nobody, and a collection deletes it or reports why it cannot.
    }
  }

  private void clear(Set<StorePath> suspects) throws IOException {
    try (OwnedStoreEntries objects = parts.openObjects()) {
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
        } else if (path != null && suspects.contains(path) && !parts.database().isValid(path)) {
          clearPath(objects, path);
        }
      }
    }
  }

  private void clearScratch(OwnedStoreEntries objects, Path name) throws IOException {
    Path folder = objects.resolve(name);
    if (Files.isDirectory(folder, NOFOLLOW_LINKS)) {
      try (StoreFileSystem.Lock lock =
          parts.host().tryLock(folder, StoreFileSystem.Mode.EXISTING)) {
        if (lock != null) {
          objects.delete(name);
        }
      } catch (NoSuchFileException _) {
        // Its owner has just finished with it.
      }
    }
  }

  /** Releasing a lock deletes its file. */
  private void clearPath(OwnedStoreEntries objects, StorePath path) throws IOException {
    try (TempRootsFile roots = parts.openRoots();
        PathLocks locks = new PathLocks(parts.layout(), parts.host())) {
      roots.add(List.of(path));
      if (locks.tryLock(List.of(path)) && !parts.database().isValid(path)) {
        objects.delete(objects.name(path.toString()));
      }
    }
  }
}
