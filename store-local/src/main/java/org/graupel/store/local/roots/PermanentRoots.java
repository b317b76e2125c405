package org.graupel.store.local.roots;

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
import org.graupel.store.internal.util.PathCodec;
import org.graupel.store.local.fs.OwnedStoreEntries;
import org.graupel.store.local.fs.StoreLayout;
import org.graupel.store.local.fs.TempNames;

/**
 * Links such as {@code result}, registered under {@code gcroots/auto} as Nix does.
 *
 * <p>A link points at the real files, so that the user can follow it. In a relocated store that
 * target is outside the logical store directory, and Nix would not count the link as a root. So it
 * gets a twin: a second link of the same name under {@code gcroots/relocated}, which leads to the
 * logical path. Our collector reads only the user's link, and deletes twins whose link is gone.
 *
 * <p>For a directory, the twin is an indirect root that resolves through the user's link (by {@code
 * link/..}), so Nix ignores it as soon as that link is deleted. A link to a file cannot be
 * traversed, so its twin stays a root until our next collection.
 */
public final class PermanentRoots {
  private static final String WAY = ".via";
  private static final String DRAFT = ".tmp-link-";

  private PermanentRoots() {}

  public static void add(StoreLayout layout, Path given, StorePath path) throws IOException {
    if (!given.getFileSystem().equals(layout.objects().getFileSystem())) {
      throw new StoreException(
          "cannot create symlink '" + given + "': the store is on another Java file system");
    }
    Path link = given.toAbsolutePath().normalize();
    if (link.startsWith(layout.objects()) || layout.directory().contains(link.toString())) {
      throw new StoreException(
          "cannot create the garbage collector root '"
              + link
              + "': roots inside the store are forbidden");
    }
    if (Files.exists(link, NOFOLLOW_LINKS) && !pointsIntoAStore(link)) {
      throw new StoreException("cannot create symlink '" + link + "'; already exists");
    }

    replace(link, PathCodec.toBytes(layout.realPath(path)));
    String name = register(layout, link);
    if (!PathCodec.toBytes(layout.objects()).equals(Bytes.utf8(layout.directory().path()))) {
      addTwin(layout, name, link, path);
    }
  }

  /** Counts a link as a root, without touching it. Returns the name of its entry. */
  public static String register(StoreLayout layout, Path link) throws IOException {
    Bytes linkName = PathCodec.toBytes(link);
    String name = HashAlgorithm.SHA1.hash(linkName).toNix32();
    replace(layout.indirectRoots().resolve(name), linkName);
    return name;
  }

  private static void addTwin(StoreLayout layout, String name, Path link, StorePath path)
      throws IOException {
    Bytes target = Bytes.utf8(layout.directory().print(path));
    if (Files.isDirectory(layout.realPath(path), NOFOLLOW_LINKS)) {
      replace(layout.twinTargets().resolve(name), target);
      Path back = layout.objects().toRealPath().relativize(layout.twinTargets().toRealPath());
      Path way = layout.twinTargets().resolve(name + WAY);
      replace(way, PathCodec.toBytes(link.resolve("..").resolve(back)));
      target = PathCodec.toBytes(way.resolve(name));
    }
    replace(layout.twins().resolve(name), target);
  }

  /**
   * Deletes the entries whose link is gone. Each link is checked again afterwards, because another
   * process may be recreating it: that creates the link first and the entries second.
   */
  public static void tidy(StoreLayout layout) throws IOException {
    RootFinder finder = new RootFinder(layout);
    for (Path entry : OwnedStoreEntries.childrenIfAny(layout.indirectRoots())) {
      Path link = RootFinder.target(entry);
      if (link != null && RootFinder.isGone(link) && finder.pathAt(entry) == null) {
        Files.deleteIfExists(entry);
        if (!RootFinder.isGone(link)) {
          replace(entry, PathCodec.toBytes(link));
        }
      }
    }
    for (Path twin : OwnedStoreEntries.childrenIfAny(layout.twins())) {
      String name = String.valueOf(twin.getFileName());
      Path entry = layout.indirectRoots().resolve(name);
      if (!name.startsWith(DRAFT) && !leadsToStore(finder, entry)) {
        Files.deleteIfExists(layout.twinTargets().resolve(name + WAY));
        Files.deleteIfExists(layout.twinTargets().resolve(name));
        Files.deleteIfExists(twin);
        Path link = RootFinder.target(entry);
        StorePath path = link == null ? null : finder.pathAt(link);
        if (link != null && path != null) {
          addTwin(layout, name, link, path);
        }
      }
    }
  }

  /** Whether an entry of {@code gcroots/auto} still keeps a path. */
  private static boolean leadsToStore(RootFinder finder, Path entry) throws IOException {
    Path link = RootFinder.target(entry);
    return link != null && finder.pathAt(link) != null;
  }

  private static boolean pointsIntoAStore(Path link) throws IOException {
    if (!Files.isSymbolicLink(link)) {
      return false;
    }
    String target = PathCodec.readLink(link).toString();
    return StoreLayout.pathNamed(target.substring(target.lastIndexOf('/') + 1)) != null;
  }

  private static void replace(Path link, Bytes target) throws IOException {
    Path draft = link.resolveSibling(DRAFT + TempNames.next());
    Path folder = draft.getParent();
    if (folder != null && !Files.isDirectory(folder)) {
      Files.createDirectories(folder);
    }
    PathCodec.createLink(draft, target);
    try {
      Files.move(draft, link, ATOMIC_MOVE, REPLACE_EXISTING);
    } finally {
      Files.deleteIfExists(draft);
    }
  }
}
