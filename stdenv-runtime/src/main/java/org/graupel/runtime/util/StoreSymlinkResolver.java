package org.graupel.runtime.util;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;

import java.io.IOException;
import java.nio.file.FileSystemLoopException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.function.Predicate;
import org.graupel.store.Bytes;
import org.graupel.store.Store;
import org.graupel.store.StorePath;
import org.graupel.store.internal.util.PathCodec;
import org.jspecify.annotations.Nullable;

/** Follows symbolic links in a store whose files do not lie at their logical paths. */
public final class StoreSymlinkResolver {
  private static final int MAX_LINKS = 40;

  /** A file that is not a link, with its logical path and its real path. */
  public record Resolved(String logical, Path file) {}

  private StoreSymlinkResolver() {}

  /** Throws {@link NoSuchFileException} if it leads nowhere, or out of the visible paths. */
  public static Resolved resolve(Store store, String path, Predicate<StorePath> visible)
      throws IOException {
    Deque<String> left = new ArrayDeque<>(Arrays.asList(path.split("/", -1)));
    String logical = "";
    int links = 0;
    while (!left.isEmpty()) {
      String name = left.pop();
      if (name.equals("..")) {
        logical = logical.substring(0, Math.max(0, logical.lastIndexOf('/')));
      } else if (!name.isEmpty() && !name.equals(".")) {
        Path file = locate(store, logical + "/" + name, visible);
        if (file == null || !Files.isSymbolicLink(file)) {
          logical += "/" + name;
        } else if (++links > MAX_LINKS) {
          throw new FileSystemLoopException(path);
        } else {
          String target = PathCodec.readLink(file).toText();
          Arrays.asList(target.split("/", -1)).reversed().forEach(left::push);
          logical = target.startsWith("/") ? "" : logical;
        }
      }
    }
    Path file = locate(store, logical, visible);
    if (file == null || !Files.exists(file, NOFOLLOW_LINKS)) {
      throw new NoSuchFileException(path);
    }
    return new Resolved(logical, file);
  }

  private static @Nullable Path locate(Store store, String logical, Predicate<StorePath> visible) {
    StorePath owner = store.directory().enclosing(logical).filter(visible).orElse(null);
    if (owner == null) {
      return null;
    }
    int end = store.directory().print(owner).length();
    return end == logical.length()
        ? store.realPath(owner)
        : PathCodec.resolve(store.realPath(owner), Bytes.utf8(logical.substring(end + 1)));
  }
}
