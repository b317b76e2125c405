package org.graupel.store.local;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static java.nio.file.StandardCopyOption.ATOMIC_MOVE;
import static java.nio.file.StandardCopyOption.REPLACE_EXISTING;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.graupel.store.Bytes;
import org.graupel.store.HashAlgorithm;
import org.graupel.store.StoreException;
import org.graupel.store.StorePath;
import org.graupel.store.internal.FileNames;

/**
 * Links such as {@code result}, registered under {@code gcroots/auto} as Nix does.
 *
 * <p>A link points at the real files, so that the user can follow it. Where those are not in the
 * logical store directory Nix would not take it for a root, so a twin of the same name under {@code
 * gcroots/relocated} points at the logical path. A twin is garbage once its link is gone.
 */
final class PermanentRoots {
  private PermanentRoots() {}

  static void add(Layout layout, Path given, StorePath path) throws IOException {
    if (!given.getFileSystem().equals(layout.objects().getFileSystem())) {
      throw new StoreException(
          "cannot create symlink '" + given + "': the store is on another Java file system");
    }
    Path link = given.toAbsolutePath().normalize();
    if (link.startsWith(layout.objects()) || layout.directory().contains(link.toString())) {
      throw new StoreException(
          "creating a garbage collector root (" + link + ") in the Nix store is forbidden");
    }
    if (Files.exists(link, NOFOLLOW_LINKS) && !pointsIntoAStore(link)) {
      throw new StoreException("cannot create symlink '" + link + "'; already exists");
    }
    Bytes linkName = FileNames.toBytes(link);
    Bytes real = FileNames.toBytes(layout.realPath(path));
    Bytes logical = Bytes.utf8(layout.directory().print(path));
    String name = HashAlgorithm.SHA1.hash(linkName).toNix32();
    replace(link, real);
    replace(layout.permanentRoots().resolve("auto").resolve(name), linkName);
    if (!real.equals(logical)) {
      replace(layout.permanentRoots().resolve("relocated").resolve(name), logical);
    }
  }

  private static boolean pointsIntoAStore(Path link) throws IOException {
    if (!Files.isSymbolicLink(link)) {
      return false;
    }
    String target = FileNames.readLink(link).toString();
    try {
      StorePath.parse(target.substring(target.lastIndexOf('/') + 1));
      return true;
    } catch (StoreException e) {
      return false;
    }
  }

  private static void replace(Path link, Bytes target) throws IOException {
    Path draft = link.resolveSibling(".tmp-link-" + UniqueNames.next());
    Path folder = draft.getParent();
    if (folder != null && !Files.isDirectory(folder)) {
      Files.createDirectories(folder);
    }
    FileNames.createLink(draft, target);
    try {
      Files.move(draft, link, ATOMIC_MOVE, REPLACE_EXISTING);
    } finally {
      Files.deleteIfExists(draft);
    }
  }
}
