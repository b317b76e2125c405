package org.graupel.lang.io;

import static java.util.Objects.requireNonNull;

import java.nio.file.FileSystem;
import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import org.graupel.lang.value.NixPath;
import org.graupel.store.Bytes;
import org.graupel.store.StoreDirectory;
import org.graupel.store.StorePath;
import org.graupel.store.internal.util.PathCodec;
import org.jspecify.annotations.Nullable;

/**
 * Maps Nix's one tree of paths to Java's file systems. The store lies at its logical directory, and
 * another file system at a folder such as {@code /<jar>}.
 */
public final class Mounts {
  private final FileSystem root;
  private final StoreDirectory directory;

  /** Where the files of a valid store path are; null for an invalid one. */
  private final Function<StorePath, @Nullable Path> storeFiles;

  private final NixPath storeDirectory;

  /** Whether the host's own files in the store directory are hidden. */
  private final boolean storeOnly;

  private final @Nullable Mounts parent;

  private final Map<NixPath, Path> mounted = new ConcurrentHashMap<>();

  public Mounts(
      FileSystem root,
      StoreDirectory directory,
      Function<StorePath, @Nullable Path> storeFiles,
      boolean storeOnly) {
    this.root = root;
    this.directory = directory;
    this.storeFiles = storeFiles;
    this.storeDirectory = NixPath.of(directory.path());
    this.storeOnly = storeOnly;
    this.parent = null;
  }

  /** The mounts of a fork, which sees those of its parent too. */
  public Mounts(Mounts parent, Function<StorePath, @Nullable Path> storeFiles) {
    this.root = parent.root;
    this.directory = parent.directory;
    this.storeFiles = storeFiles;
    this.storeDirectory = parent.storeDirectory;
    this.storeOnly = parent.storeOnly;
    this.parent = parent;
  }

  public NixPath storeDirectory() {
    return storeDirectory;
  }

  /** Shows a folder at {@code /<name>}. */
  public NixPath mount(String name, Path folder) {
    NixPath inherited = parent == null ? null : parent.pointOf(folder);
    if (inherited != null) {
      return inherited;
    }
    // A fork's names differ from any that its ancestors may take later.
    String stem = name;
    for (Mounts ancestor = parent; ancestor != null; ancestor = ancestor.parent) {
      stem += "+";
    }
    for (int n = 1; ; n++) {
      NixPath point = NixPath.of("<" + stem + (n == 1 ? "" : "-" + n) + ">");
      if (mounted.computeIfAbsent(point, _ -> folder).equals(folder)) {
        return point;
      }
    }
  }

  private @Nullable NixPath pointOf(Path folder) {
    for (Map.Entry<NixPath, Path> mount : mounted.entrySet()) {
      if (mount.getValue().equals(folder)) {
        return mount.getKey();
      }
    }
    return parent == null ? null : parent.pointOf(folder);
  }

  private Map.@Nullable Entry<NixPath, Path> mountOf(NixPath path) {
    if (path.isRoot() || path.bytes()[1] != '<') {
      return null;
    }
    for (Map.Entry<NixPath, Path> mount : mounted.entrySet()) {
      if (path.isWithin(mount.getKey())) {
        return mount;
      }
    }
    return parent == null ? null : parent.mountOf(path);
  }

  /** Where Nix code finds an absolute Java path. */
  public NixPath toNix(Path path) {
    Path top = requireNonNull(path.getRoot());
    NixPath drive = NixPath.of(PathCodec.toBytes(top).unsafeArray());
    // A network share has no drive letter, so it is mounted like another file system.
    NixPath base =
        path.getFileSystem().equals(root) && drive.parent().isRoot()
            ? drive
            : mount(path.getFileSystem().provider().getScheme(), top);
    for (Path name : path) {
      base = base.resolve(PathCodec.toBytes(name).unsafeArray());
    }
    return base;
  }

  /** The file that a path names, or null if there can be none. */
  public @Nullable Path toJava(NixPath path) {
    if (path.isBundled()) {
      return null;
    } else if (path.isWithin(storeDirectory)) {
      StorePath object = directory.enclosing(path.toString()).orElse(null);
      Path files = object == null ? null : storeFiles.apply(object);
      if (object != null && files != null) {
        return below(files, path, NixPath.of(directory.print(object)));
      } else if (storeOnly) {
        return null;
      }
    }
    Map.Entry<NixPath, Path> mount = mountOf(path);
    return mount != null
        ? below(mount.getValue(), path, mount.getKey())
        : PathCodec.hasDrives(root)
            ? onDrive(path)
            : PathCodec.toPath(root, Bytes.unsafeWrap(path.bytes()));
  }

  private @Nullable Path onDrive(NixPath path) {
    String text = path.toString();
    if (!text.matches("(?s)/[A-Za-z]:(/.*)?")) {
      return null;
    }
    return below(root.getPath(text.substring(1, 3) + "/"), path, NixPath.of(text.substring(0, 3)));
  }

  /**
   * Whether a path lies in a valid store object or a mounted folder, and so not on the root's file
   * system.
   */
  boolean isMounted(NixPath path) {
    if (path.isWithin(storeDirectory)) {
      return directory.enclosing(path.toString()).map(storeFiles).isPresent();
    }
    return mountOf(path) != null;
  }

  private static @Nullable Path below(Path files, NixPath path, NixPath point) {
    Bytes rest = Bytes.unsafeWrap(path.below(point));
    // On Windows a backslash or a drive in a name would lead past the grants, and the rest are
    // illegal.
    if (PathCodec.hasDrives(files.getFileSystem())
        && rest.toText().matches("(?s).*([\\\\:<>\"|?*\\p{Cntrl}].*|[ .](/.*)?)")) {
      return null;
    }
    return rest.isEmpty() ? files : PathCodec.resolve(files, rest);
  }
}
