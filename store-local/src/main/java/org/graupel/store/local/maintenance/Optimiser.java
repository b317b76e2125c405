package org.graupel.store.local.maintenance;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static java.nio.file.StandardCopyOption.ATOMIC_MOVE;
import static java.nio.file.StandardCopyOption.REPLACE_EXISTING;
import static java.nio.file.attribute.PosixFilePermission.OWNER_WRITE;

import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.nio.file.attribute.PosixFileAttributes;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.graupel.store.MaintenanceStore.Savings;
import org.graupel.store.Nar;
import org.graupel.store.NarSource;
import org.graupel.store.StorePath;
import org.graupel.store.internal.util.FileTrees;
import org.graupel.store.internal.util.PathCodec;
import org.graupel.store.local.fs.Backoff;
import org.graupel.store.local.fs.OwnedStoreEntries;
import org.graupel.store.local.fs.StoreFileSystem;
import org.graupel.store.local.fs.StoreLayout;
import org.graupel.store.local.fs.TempDirectory;
import org.graupel.store.local.fs.UpperLayer;
import org.graupel.store.local.roots.LocalStoreContext;
import org.graupel.store.local.roots.TempRootsFile;

/**
 * One pass that makes each file a hard link to {@code .links/<hash of its NAR>}, as Nix does. A
 * file is replaced in one rename, so a path keeps its hash at every moment.
 */
public final class Optimiser {
  /** Only the current batch is rooted, so a concurrent collection can still delete other paths. */
  private static final int PATHS_ROOTED_AT_ONCE = 256;

  private static final int ATTEMPTS = 3;

  private final LocalStoreContext context;
  private final StoreLayout layout;
  private final Set<Object> linked = new HashSet<>();
  private long files;
  private long bytes;

  public Optimiser(LocalStoreContext context) {
    this.context = context;
    this.layout = context.layout();
  }

  public Savings run() throws IOException, InterruptedException {
    UpperLayer upperLayer = context.upperLayer();
    try (StoreFileSystem.Lock _ =
        context.fileSystem().lock(layout.optimiserLock(), StoreFileSystem.Mode.EXCLUSIVE_KEPT)) {
      List<StorePath> paths =
          context.database().graph().nodes().stream().map(node -> node.path).toList();
      if (upperLayer == null) {
        noteLinks();
        link(paths);
      } else {
        dropDuplicates(paths, upperLayer);
      }
    }
    return new Savings(files, bytes);
  }

  /** In an overlay, deletes the upper copies of paths that the lower store now has too. */
  private void dropDuplicates(List<StorePath> paths, UpperLayer upperLayer)
      throws IOException, InterruptedException {
    try (StoreFileSystem.Lock _ =
            context.fileSystem().lock(layout.collectorLock(), StoreFileSystem.Mode.SHARED);
        OwnedStoreEntries objects = context.openObjects()) {
      for (StorePath path : paths) {
        Backoff.checkInterrupt();
        Path name = objects.name(path.toString());
        if (objects.has(name) && isSoundBelow(path, upperLayer)) {
          bytes += objects.delete(name);
          files++;
        }
      }
    }
  }

  /**
   * Whether the lower copy has the same contents. It may come from a build with a different result,
   * or be the damaged copy that a repair has covered.
   */
  private boolean isSoundBelow(StorePath path, UpperLayer upperLayer) {
    Path below = upperLayer.lower().realPath(path);
    return upperLayer.lower().isValid(path)
        && Files.exists(below, NOFOLLOW_LINKS)
        && context
            .database()
            .query(path)
            .filter(info -> info.narHash().equals(Nar.digest(NarSource.of(below)).hash()))
            .isPresent();
  }

  /** Files that are links already need not be hashed. */
  private void noteLinks() throws IOException {
    for (Path link : OwnedStoreEntries.childrenIfAny(layout.links())) {
      try {
        linked.add(identity(FileTrees.stat(link)));
      } catch (NoSuchFileException _) {
        // A collector has just deleted it.
      }
    }
  }

  /** Links the files of just these paths. */
  public void link(List<StorePath> paths) throws IOException, InterruptedException {
    Files.createDirectories(layout.links());
    for (int start = 0; start < paths.size(); start += PATHS_ROOTED_AT_ONCE) {
      List<StorePath> part =
          paths.subList(start, Math.min(start + PATHS_ROOTED_AT_ONCE, paths.size()));
      try (TempRootsFile roots = context.openRoots()) {
        roots.addInterruptibly(part);
        try (TempDirectory scratch = context.openScratch()) {
          for (StorePath path : part) {
            if (context.database().isValid(path)) {
              visit(layout.realPath(path), scratch.folder().resolve("link"));
            }
          }
        }
      }
    }
  }

  private void visit(Path file, Path draft) throws IOException, InterruptedException {
    Backoff.checkInterrupt();
    BasicFileAttributes attributes = FileTrees.stat(file);
    if (attributes.isDirectory()) {
      try {
        for (Path child : FileTrees.children(file)) {
          visit(child, draft);
        }
      } finally {
        // This also restores the permissions of a directory that a killed optimiser left writable.
        BasicFileAttributes after = FileTrees.stat(file);
        if (isWritable(after) || after.lastModifiedTime().toMillis() != 1000) {
          FileTrees.seal(file, true);
        }
      }
    } else if (isLinkable(file, attributes) && !linked.contains(identity(attributes))) {
      Path link = layout.links().resolve(Nar.digest(NarSource.of(file)).hash().toNix32());
      for (int attempt = 0; attempt < ATTEMPTS; attempt++) {
        if (share(file, attributes, link, draft)) {
          return;
        }
      }
    }
  }

  /** A writable file may be changed by some program, and jimfs links only regular files. */
  private static boolean isLinkable(Path file, BasicFileAttributes attributes) {
    return attributes.isRegularFile()
        ? !isWritable(attributes)
        : attributes.isSymbolicLink() && file.getFileSystem().equals(FileSystems.getDefault());
  }

  /**
   * Replaces a file by a hard link to its shared copy. Returns false if the caller should retry.
   */
  private boolean share(Path file, BasicFileAttributes attributes, Path link, Path draft)
      throws IOException {
    try {
      if (!Files.exists(link, NOFOLLOW_LINKS)) {
        hardLink(link, file);
        return true;
      }
      // Compare through a temporary link, so that the file compared is the one that gets renamed
      // into place.
      Files.deleteIfExists(draft);
      if (!hardLink(draft, link)) {
        return true;
      }
      BasicFileAttributes pinned = FileTrees.stat(draft);
      if (identity(pinned).equals(identity(attributes))) {
        return true;
      }
      if (!areEqual(file, attributes, draft, pinned)) {
        Files.deleteIfExists(link);
        return false;
      }
      Path folder = Objects.requireNonNull(file.getParent());
      if (!folder.equals(layout.objects())) {
        Files.setPosixFilePermissions(folder, PosixFilePermissions.fromString("rwxr-xr-x"));
      }
      Files.move(draft, file, ATOMIC_MOVE, REPLACE_EXISTING);
      files++;
      bytes += attributes.size();
      return true;
    } catch (NoSuchFileException | FileAlreadyExistsException | AccessDeniedException e) {
      // A collector deleted the link, or Nix's optimiser is working on the same file or
      // directory.
      return false;
    }
  }

  /**
   * Returns false if the file system's limit on links to this file, or on entries in this
   * directory, is reached.
   */
  private static boolean hardLink(Path link, Path existing) throws IOException {
    try {
      Files.createLink(link, existing);
      return true;
    } catch (FileSystemException e) {
      String reason = String.valueOf(e.getReason());
      if (reason.contains("Too many links") || reason.contains("No space left")) {
        return false;
      }
      throw e;
    }
  }

  /**
   * Compares contents. Trusting the hash in a link's name would spread damage from one path to
   * others.
   */
  private static boolean areEqual(
      Path one, BasicFileAttributes ones, Path other, BasicFileAttributes others)
      throws IOException {
    if (ones.isSymbolicLink()) {
      return others.isSymbolicLink() && PathCodec.readLink(one).equals(PathCodec.readLink(other));
    }
    return others.isRegularFile()
        && !isWritable(others)
        && FileTrees.isExecutable(ones) == FileTrees.isExecutable(others)
        && Files.mismatch(one, other) < 0;
  }

  private static boolean isWritable(BasicFileAttributes attributes) {
    return attributes instanceof PosixFileAttributes posix
        && posix.permissions().contains(OWNER_WRITE);
  }

  private static Object identity(BasicFileAttributes attributes) {
    return Objects.requireNonNull(attributes.fileKey());
  }
}
