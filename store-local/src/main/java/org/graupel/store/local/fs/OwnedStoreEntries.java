package org.graupel.store.local.fs;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.List;
import org.graupel.store.StorePath;
import org.graupel.store.internal.util.FileTrees;
import org.jspecify.annotations.Nullable;

/**
 * The entries of the store directory that this store may delete: all of them, or in an overlay
 * those of the upper layer. Names are relative to the store directory. An instance serves one
 * operation, and is not thread-safe.
 */
public final class OwnedStoreEntries implements AutoCloseable {
  private static final StorePath ANY = StorePath.parse("0".repeat(StorePath.HASH_LENGTH) + "-x");

  private final Path visible;
  private final Path own;
  private final @Nullable UpperLayer upperLayer;
  private boolean needsRemount;

  public OwnedStoreEntries(StoreLayout layout, @Nullable UpperLayer upperLayer) {
    this.visible = layout.objects();
    this.own = upperLayer == null ? visible : upperLayer.directory();
    this.upperLayer = upperLayer;
  }

  public Path name(String text) {
    return visible.getFileSystem().getPath(text);
  }

  public Path resolve(Path name) {
    return visible.resolve(name);
  }

  /** The names in a subfolder, or with "" in the folder itself. */
  public List<Path> list(String subfolder) throws IOException {
    Path parent = name(subfolder);
    return childrenIfAny(own.resolve(parent)).stream()
        .map(child -> parent.resolve(child.getFileName()))
        .filter(name -> upperLayer == null || has(name))
        .toList();
  }

  /** Whether an entry of this name can be deleted. An OverlayFS whiteout does not count. */
  public boolean has(Path name) {
    return Files.exists(own.resolve(name), NOFOLLOW_LINKS)
        && (upperLayer == null || Files.exists(resolve(name), NOFOLLOW_LINKS));
  }

  /** Whether a valid path's files exist only in the lower store. */
  public boolean isInherited(StorePath path) {
    return upperLayer != null && !has(name(path.toString())) && upperLayer.lower().isValid(path);
  }

  /** Deletes an entry if it exists, and returns the bytes that this frees. */
  public long delete(Path name) throws IOException {
    if (upperLayer != null) {
      if (!Files.exists(own.resolve(name), NOFOLLOW_LINKS)) {
        return 0;
      }
      if (Files.exists(upperLayer.lower().realPath(ANY).resolveSibling(name), NOFOLLOW_LINKS)) {
        // Deleting through the mount would leave a whiteout, which hides the lower files too.
        needsRemount = true;
        return deleteTree(own.resolve(name));
      }
    }
    return deleteTree(resolve(name));
  }

  private static long deleteTree(Path path) throws IOException {
    long freed = 0;
    try {
      BasicFileAttributes attributes = FileTrees.stat(path);
      if (attributes.isDirectory()) {
        FileTrees.makePrivate(path);
        for (Path child : FileTrees.children(path)) {
          freed += deleteTree(child);
        }
      } else if (linkCount(path) <= 2) {
        // A second hard link is most likely the one in .links, which is deleted later in this
        // collection.
        freed = attributes.size();
      }
      Files.delete(path);
    } catch (NoSuchFileException _) {
      // The process that created it deleted it first.
    }
    return freed;
  }

  public static int linkCount(Path file) throws IOException {
    return (Integer) Files.getAttribute(file, "unix:nlink", NOFOLLOW_LINKS);
  }

  public static List<Path> childrenIfAny(Path folder) throws IOException {
    try {
      return FileTrees.children(folder);
    } catch (NoSuchFileException e) {
      return List.of();
    }
  }

  @Override
  public void close() {
    if (needsRemount && upperLayer != null) {
      needsRemount = false;
      upperLayer.remount().run();
    }
  }
}
