package org.graupel.store.local.write;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static java.nio.file.StandardCopyOption.ATOMIC_MOVE;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import org.graupel.store.PathInfo;
import org.graupel.store.StoreException;
import org.graupel.store.StorePath;
import org.graupel.store.internal.util.FileTrees;
import org.graupel.store.local.db.PathDatabase;
import org.graupel.store.local.fs.StoreFileSystem;
import org.graupel.store.local.fs.StoreLayout;

/**
 * The last step of every write. Files move in before they are registered, so a crash leaves at
 * worst an invalid path, which the next writer replaces.
 *
 * @param repairing valid paths whose files are to be replaced by the next that are installed
 * @param installed hears of the paths that have become valid, while they are still locked
 */
public record PathRegistrar(
    StoreLayout layout,
    StoreFileSystem fileSystem,
    PathDatabase database,
    Set<StorePath> repairing,
    Consumer<List<StorePath>> installed) {
  /** Canonical files on the store's file system, and what to register for them. */
  record Staged(PathDatabase.Entry entry, Path files) {
    StorePath path() {
      return entry.info().path();
    }
  }

  public boolean wants(StorePath path) {
    return repairing.contains(path) || !database.isValid(path);
  }

  Staged stage(PathInfo info, Path files) throws IOException {
    checkSignatures(info.signatures());
    return new Staged(PathDatabase.Entry.of(layout.directory(), info, files), files);
  }

  void sync(List<Staged> objects) throws IOException {
    fileSystem.syncTrees(objects.stream().map(Staged::files).toList());
  }

  /**
   * Moves synced objects into the store and registers them. They are listed after their references,
   * and the caller holds their locks.
   */
  void install(List<Staged> objects) throws IOException {
    List<PathDatabase.Entry> entries = new ArrayList<>();
    List<StorePath> repaired = new ArrayList<>();
    for (Staged object : objects) {
      Path target = layout.realPath(object.path());
      if (!database.isValid(object.path())) {
        moveIn(object.files(), target);
        entries.add(object.entry());
      } else if (repairing.contains(object.path())) {
        replace(object.files(), target);
        repaired.add(object.path());
        // With the same contents, the old signatures still hold.
        PathInfo info = object.entry().info();
        if (database
            .query(info.path())
            .filter(old -> old.narHash().equals(info.narHash()))
            .isEmpty()) {
          entries.add(object.entry());
        }
      }
    }
    if (!entries.isEmpty() || !repaired.isEmpty()) {
      fileSystem.sync(layout.objects());
      database.register(entries, PathDatabase.IfValid.UPDATE);
      repaired.forEach(repairing::remove);
      installed.accept(objects.stream().map(Staged::path).toList());
    }
  }

  /** Replaces the files of a valid path, atomically if the file system can. */
  public void replace(Path files, Path target) throws IOException {
    if (files.equals(target) || !Files.exists(target, NOFOLLOW_LINKS)) {
      moveIn(files, target);
      return;
    }
    boolean directory = makeMovable(files);
    makeMovable(target);
    if (!fileSystem.exchange(files, target)) {
      moveIn(files, target);
    } else if (directory) {
      FileTrees.seal(target, true);
    }
  }

  private static void moveIn(Path files, Path target) throws IOException {
    if (files.equals(target)) {
      return;
    }
    if (Files.exists(target, NOFOLLOW_LINKS)) {
      FileTrees.delete(target);
    }
    boolean directory = makeMovable(files);
    Files.move(files, target, ATOMIC_MOVE);
    if (directory) {
      FileTrees.seal(target, true);
    }
  }

  /**
   * Makes a directory writable, since moving it to another parent needs that. Returns whether it is
   * a directory.
   */
  private static boolean makeMovable(Path files) throws IOException {
    boolean directory = Files.isDirectory(files, NOFOLLOW_LINKS);
    if (directory) {
      FileTrees.makePrivate(files);
    }
    return directory;
  }

  /**
   * Refuses signatures that the database cannot hold: it stores them as one space-separated string.
   */
  public static void checkSignatures(Set<String> signatures) {
    for (String signature : signatures) {
      if (signature.isEmpty() || signature.chars().anyMatch(Character::isWhitespace)) {
        throw new StoreException("signature '" + signature + "' is empty or has white space");
      }
    }
  }
}
