package org.graupel.store.local.roots;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;

import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.NotLinkException;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.ArrayList;
import java.util.List;
import org.graupel.store.GarbageStore.Root;
import org.graupel.store.StorePath;
import org.graupel.store.internal.util.FileTrees;
import org.graupel.store.internal.util.PathCodec;
import org.graupel.store.local.fs.OwnedStoreEntries;
import org.graupel.store.local.fs.StoreLayout;
import org.jspecify.annotations.Nullable;

/** Reads the permanent roots under {@code gcroots} and {@code profiles}, valid or not. */
public record RootFinder(StoreLayout layout) {
  public List<Root> find() throws IOException {
    List<Root> roots = new ArrayList<>();
    for (Path folder : List.of(layout.permanentRoots(), layout.profiles())) {
      for (Path child : OwnedStoreEntries.childrenIfAny(folder)) {
        if (!child.equals(layout.twins())) {
          visit(child, roots);
        }
      }
    }
    return roots;
  }

  private void visit(Path file, List<Root> roots) throws IOException {
    try {
      BasicFileAttributes attributes = FileTrees.stat(file);
      if (attributes.isDirectory()) {
        for (Path child : FileTrees.children(file)) {
          visit(child, roots);
        }
        return;
      }
      Path link = file;
      StorePath path;
      if (attributes.isSymbolicLink()) {
        path = pathAt(link);
        Path next = target(link);
        if (path == null && next != null) {
          // An indirect root: a link to a link into the store.
          link = next;
          path = pathAt(link);
        }
      } else {
        path = StoreLayout.pathNamed(String.valueOf(file.getFileName()));
      }
      if (path != null) {
        roots.add(new Root(PathCodec.toBytes(link).toText(), path));
      }
    } catch (NoSuchFileException | AccessDeniedException _) {
      // As in Nix, a link that can never be read is not a root. Other failures stop the
      // collection.
    }
  }

  /** The store path that a link points at or into, by its logical or its real name. */
  @Nullable StorePath pathAt(Path link) throws IOException {
    Path target = target(link);
    if (target == null) {
      return null;
    }
    StorePath logical =
        layout.directory().enclosing(PathCodec.toBytes(target).toText()).orElse(null);
    if (logical != null) {
      return logical;
    }
    for (Path file = target; file.getParent() != null; file = file.getParent()) {
      StorePath path = StoreLayout.pathNamed(String.valueOf(file.getFileName()));
      // The store may have been opened through another path, such as a symlink, when the link
      // was made.
      Path folder = file.getParent();
      if (path != null && Files.isDirectory(folder) && Files.isSameFile(folder, layout.objects())) {
        return path;
      }
    }
    return null;
  }

  /** The absolute target of a symbolic link, or null if there is no such link. */
  static @Nullable Path target(Path link) throws IOException {
    try {
      Path target = PathCodec.toPath(link.getFileSystem(), PathCodec.readLink(link));
      return link.resolveSibling(target).normalize();
    } catch (NoSuchFileException | NotLinkException | AccessDeniedException e) {
      return null;
    } catch (FileSystemException e) {
      if (isGone(link)) {
        return null;
      }
      throw e;
    }
  }

  /** Whether a file definitely does not exist, as opposed to being inaccessible. */
  static boolean isGone(Path file) {
    Path parent = file.getParent();
    return Files.notExists(file, NOFOLLOW_LINKS)
        || (parent != null
            && !Files.isDirectory(parent)
            && (Files.exists(parent) || isGone(parent)));
  }
}
