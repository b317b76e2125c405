package org.graupel.fetchers.local;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.function.Consumer;
import org.graupel.fetchers.scheme.Url;
import org.graupel.store.Bytes;
import org.graupel.store.StoreException;
import org.graupel.store.internal.util.PathCodec;

/** Finds the flake that a path on the command line stands for. */
public final class FlakeLocator {
  private static final String FLAKE_FILE = "flake.nix";

  private FlakeLocator() {}

  /** The URL of the Git repository that holds the flake, or else that of its folder. */
  public static Url locate(Url given, Path base, boolean search, Consumer<String> warnings) {
    Path path = resolve(base, given.filePath());
    Path folder;
    try {
      folder = path.toRealPath();
      if (folder.endsWith(FLAKE_FILE) && !Files.isDirectory(folder)) {
        folder = requireNonNull(folder.getParent());
        warnings.accept("a flake is named by its folder, so taking '" + text(folder) + "'");
      } else if (!Files.isDirectory(folder)) {
        throw new StoreException(
            "path '" + text(folder) + "' is not a flake (because it's not a directory)");
      }
      folder = search ? nearestFlake(folder) : folder;
    } catch (IOException e) {
      throw StoreException.of("looking for a flake at '" + text(path.normalize()) + "'", e);
    }
    for (Path root = folder; root.getParent() != null; root = root.getParent()) {
      if (Files.exists(root.resolve(".git"))) {
        return inRepository(given, root, folder);
      }
    }
    return at("path", folder, given);
  }

  /** Searches upwards, stopping at the root of a repository or of a file system. */
  private static Path nearestFlake(Path start) throws IOException {
    Path folder = start;
    while (!Files.exists(folder.resolve(FLAKE_FILE))) {
      Path parent = folder.getParent();
      if (parent == null
          || Files.exists(folder.resolve(".git"))
          || !Files.getFileStore(parent).equals(Files.getFileStore(folder))) {
        throw new StoreException(
            "path '"
                + text(start)
                + "' is not part of a flake: there is no 'flake.nix' from there up to '"
                + text(folder)
                + "'");
      }
      folder = parent;
    }
    return folder;
  }

  private static Url inRepository(Url given, Path root, Path folder) {
    Url url = at("git+file", root, given);
    if (!root.equals(folder)) {
      if (url.query().containsKey("dir")) {
        throw new StoreException(
            "flake URL '"
                + given
                + "' points into a subdirectory, so it cannot also have a 'dir' parameter");
      }
      url = url.with("dir", text(root.relativize(folder)));
    }
    return Files.exists(root.resolve(".git/shallow")) ? url.with("shallow", "1") : url;
  }

  public static Url absolute(Url url, Path base) {
    return url.authority() != null || url.filePath().startsWith("/")
        ? url
        : at(url.scheme(), resolve(base, url.filePath()).normalize(), url);
  }

  private static Url at(String scheme, Path folder, Url given) {
    return new Url(scheme, "", Url.segments(text(folder)), given.query(), "");
  }

  public static Path resolve(Path base, String name) {
    if (!base.getFileSystem().equals(FileSystems.getDefault())) {
      throw new StoreException("a flake's folder must be on the default file system");
    }
    return PathCodec.toPath(
        base.getFileSystem(), Bytes.utf8(name.startsWith("/") ? name : text(base) + "/" + name));
  }

  private static String text(Path path) {
    return PathCodec.toBytes(path).toText();
  }
}
