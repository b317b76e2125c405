package org.graupel.store.overlay.internal;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static java.nio.file.StandardCopyOption.ATOMIC_MOVE;
import static java.nio.file.StandardCopyOption.REPLACE_EXISTING;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collection;
import java.util.Objects;
import java.util.UUID;
import org.graupel.store.GarbageStore;
import org.graupel.store.RootStore;
import org.graupel.store.StoreDirectory;
import org.graupel.store.StoreException;
import org.graupel.store.StorePath;
import org.graupel.store.internal.util.PathCodec;

/**
 * Adds roots to the upper store. The lower store is never collected through the overlay, so it
 * needs none.
 */
record OverlayRoots(StoreLayers layers, RootStore upper) implements RootStore {
  private static final GarbageStore.Options REFERENCES_ONLY =
      new GarbageStore.Options(false, false, Long.MAX_VALUE);

  @Override
  public TemporaryRoots openTemporaryRoots() {
    return new ClosureRoots(
        upper.openTemporaryRoots(), new ReachabilityWalker(layers, REFERENCES_ONLY));
  }

  private record ClosureRoots(TemporaryRoots upper, ReachabilityWalker walker)
      implements TemporaryRoots {
    @Override
    public synchronized void add(Collection<StorePath> paths) {
      upper.add(paths);
      upper.add(walker.from(paths));
    }

    @Override
    public void close() {
      upper.close();
    }
  }

  @Override
  public void addPermanentRoot(Path link, StorePath path) {
    if (!layers.isOnlyBelow(path)) {
      upper.addPermanentRoot(link, path);
      return;
    }
    try {
      linkToLower(link.toAbsolutePath().normalize(), layers.lower().realPath(path));
    } catch (IOException e) {
      throw StoreException.of("creating the root '" + link + "'", e);
    }
  }

  private void linkToLower(Path link, Path files) throws IOException {
    if (!link.getFileSystem().equals(files.getFileSystem())) {
      throw new StoreException(
          "cannot create symlink '" + link + "': the store is on another Java file system");
    }
    for (Path name : link) {
      if (isStorePath(name.toString()) && layers.isValid(StorePath.parse(name.toString()))) {
        throw inStore(link);
      }
    }
    if (link.startsWith(Objects.requireNonNull(files.getParent()))
        || layers.upper().directory().contains(link.toString())) {
      throw inStore(link);
    }
    if (Files.exists(link, NOFOLLOW_LINKS)
        && !(Files.isSymbolicLink(link) && isStorePath(PathCodec.readLink(link).toString()))) {
      throw new StoreException("cannot create symlink '" + link + "'; already exists");
    }
    Path draft = link.resolveSibling(".tmp-link-" + UUID.randomUUID());
    Files.createDirectories(Objects.requireNonNull(draft.getParent()));
    PathCodec.createLink(draft, PathCodec.toBytes(files));
    try {
      Files.move(draft, link, ATOMIC_MOVE, REPLACE_EXISTING);
    } finally {
      Files.deleteIfExists(draft);
    }
  }

  private static StoreException inStore(Path link) {
    return new StoreException(
        "cannot create the garbage collector root '"
            + link
            + "': roots inside the store are forbidden");
  }

  private static boolean isStorePath(String file) {
    return StoreDirectory.DEFAULT
        .tryParse(StoreDirectory.DEFAULT + "/" + file.substring(file.lastIndexOf('/') + 1))
        .isPresent();
  }
}
