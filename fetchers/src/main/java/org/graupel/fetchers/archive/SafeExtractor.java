package org.graupel.fetchers.archive;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;

import java.io.IOException;
import java.io.InputStream;
import java.io.InterruptedIOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashSet;
import java.util.Set;
import org.graupel.store.Bytes;
import org.graupel.store.StoreException;
import org.graupel.store.internal.settings.NixSettings;
import org.graupel.store.internal.util.FileTrees;
import org.graupel.store.internal.util.PathCodec;

/**
 * Writes a tree from untrusted names and sizes. Nothing lands outside its root, no link is
 * followed, and the total size is limited. A later entry replaces an earlier one of the same name.
 */
public final class SafeExtractor {
  static final long DEFAULT_MAX_BYTES = 16L << 30;

  /**
   * Each entry counts as this many extra bytes, so that the limit also bounds the number of empty
   * files.
   */
  private static final long ENTRY_BYTES = 4096;

  private static final int MAX_DEPTH = 63;

  private final Path root;
  private final long maxBytes;
  private final Set<Path> folders = new HashSet<>();

  /** The names met so far, as text, since the paths of some file systems are equal in any case. */
  private final Set<String> named = new HashSet<>();

  private final boolean foldsCase;
  private final byte[] buffer = new byte[1 << 16];
  private long bytes;

  public SafeExtractor(Path root, NixSettings settings) throws IOException {
    this.root = Files.createDirectory(root);
    this.maxBytes = settings.number("max-unpacked-size", DEFAULT_MAX_BYTES);
    folders.add(root);
    Path probe = Files.createFile(root.resolve("a"));
    this.foldsCase = Files.exists(root.resolve("A"));
    Files.delete(probe);
  }

  public Path root() {
    return root;
  }

  public long maxBytes() {
    return maxBytes;
  }

  public boolean has(Bytes name) throws IOException {
    return Files.exists(locate(name), NOFOLLOW_LINKS);
  }

  /** Does nothing if the name is not a folder's, or is the root's. */
  public void removeFolder(Bytes name) throws IOException {
    Path path = locate(name);
    if (!path.equals(root) && folders.contains(path)) {
      forget(path);
      FileTrees.delete(path);
    }
  }

  private void forget(Path path) throws IOException {
    if (folders.remove(path)) {
      for (Path child : FileTrees.children(path)) {
        forget(child);
      }
    }
  }

  public void folder(Bytes name) throws IOException {
    Path path = locate(name);
    if (folders.add(path)) {
      spend(ENTRY_BYTES);
      Files.deleteIfExists(path);
      Files.createDirectory(path);
    }
  }

  public void file(Bytes name, boolean executable, InputStream contents) throws IOException {
    Path path = vacate(name);
    try (OutputStream out = Files.newOutputStream(path, StandardOpenOption.CREATE_NEW)) {
      for (int count = contents.read(buffer); count >= 0; count = contents.read(buffer)) {
        spend(count);
        out.write(buffer, 0, count);
      }
    }
    if (executable) {
      FileTrees.seal(path, true);
    }
  }

  public void link(Bytes name, Bytes target) throws IOException {
    PathCodec.createLink(vacate(name), target);
  }

  /**
   * Adds a hard link to a file or symlink, unless the name is taken. A NAR has no hard links, so it
   * is written as a copy.
   */
  public void hardLink(Bytes name, Bytes target) throws IOException {
    Path source = locate(target);
    if (source.equals(root) || has(name)) {
      return;
    } else if (Files.isSymbolicLink(source)) {
      link(name, PathCodec.readLink(source));
    } else if (Files.isRegularFile(source, NOFOLLOW_LINKS)) {
      try (InputStream contents = Files.newInputStream(source)) {
        file(name, FileTrees.isExecutable(FileTrees.stat(source)), contents);
      }
    } else {
      throw new StoreException(
          "cannot create hard link '" + name + "', since '" + target + "' is not a file");
    }
  }

  private Path vacate(Bytes name) throws IOException {
    Path path = locate(name);
    if (folders.contains(path)) {
      throw new StoreException("cannot create '" + name + "', since it is a directory already");
    }
    spend(ENTRY_BYTES);
    Files.deleteIfExists(path);
    return path;
  }

  /** As in Nix, a leading slash is dropped and {@code ..} stops at the root. Parents are made. */
  private Path locate(Bytes name) throws IOException {
    Deque<String> parts = new ArrayDeque<>();
    for (String part : name.toText().split("/", -1)) {
      if (part.equals("..")) {
        parts.pollLast();
      } else if (!part.isEmpty() && !part.equals(".")) {
        parts.add(part);
      }
    }
    if (parts.size() > MAX_DEPTH) {
      throw new StoreException("'" + name + "' is nested deeper than " + MAX_DEPTH);
    }
    Path path = root;
    for (String part : parts) {
      if (!folders.contains(path)) {
        if (Files.exists(path, NOFOLLOW_LINKS)) {
          throw new StoreException(
              "cannot create '" + name + "', since its parent is not a directory");
        }
        spend(ENTRY_BYTES);
        folders.add(Files.createDirectory(path));
      }
      Path parent = path;
      path = PathCodec.resolve(path, Bytes.utf8(part));
      // On Windows, a backslash or a drive could lead elsewhere.
      if (!parent.normalize().equals(path.normalize().getParent())) {
        throw new StoreException("'" + name + "' is not a valid file name here");
      }
      if (foldsCase && named.add(path.toString()) && Files.exists(path, NOFOLLOW_LINKS)) {
        throw new StoreException(
            "'"
                + name
                + "' differs from another name only in case, which this file system ignores");
      }
    }
    return path;
  }

  public void spend(long count) throws IOException {
    bytes += count;
    if (bytes > maxBytes) {
      throw new StoreException(
          "it expands to more than "
              + maxBytes
              + " bytes; the setting 'max-unpacked-size' raises that limit");
    } else if (Thread.currentThread().isInterrupted()) {
      throw new InterruptedIOException("interrupted");
    }
  }
}
