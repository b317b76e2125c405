package org.graupel.store.remote.cache;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;
import org.graupel.store.Bytes;
import org.graupel.store.StoreException;
import org.graupel.store.StoreUri;
import org.graupel.store.internal.spi.SubstituterStore;
import org.graupel.store.internal.util.FileTrees;
import org.graupel.store.internal.util.PathCodec;

/** A cache in a folder, which is made by the first write. */
public final class FileCacheBackend implements CacheBackend {
  private final Path root;

  public FileCacheBackend(StoreUri uri) {
    if (uri.location().isEmpty() || uri.location().contains("\0")) {
      throw new StoreException("store URI '" + uri + "' must name a folder");
    }
    root = PathCodec.toPath(FileSystems.getDefault(), Bytes.utf8(uri.location())).toAbsolutePath();
  }

  @Override
  public String url() {
    return "file://" + root;
  }

  @Override
  public boolean isRemote() {
    return false;
  }

  @Override
  public boolean read(String name, SubstituterStore.Reader reader) {
    if (name.contains("\0")
        || name.contains("://")
        || !root.resolve(name).normalize().startsWith(root.normalize())) {
      throw new StoreException(
          "binary cache '" + url() + "' names a file that is not inside the cache");
    }
    Path file = root.resolve(name);
    if (Files.notExists(file)) {
      return false;
    }
    try (InputStream in = Files.newInputStream(file)) {
      reader.read(in);
      return true;
    } catch (IOException e) {
      throw StoreException.of("reading '" + file + "'", e);
    }
  }

  /** The names of the files at the cache's root. */
  List<String> list() {
    try {
      return Files.notExists(root)
          ? List.of()
          : FileTrees.children(root).stream()
              .map(file -> String.valueOf(file.getFileName()))
              .toList();
    } catch (IOException e) {
      throw StoreException.of("listing '" + root + "'", e);
    }
  }

  @Override
  public void write(String name, Path contents, String type) {
    Path file = root.resolve(name);
    Path draft =
        file.resolveSibling(".tmp-" + Long.toHexString(ThreadLocalRandom.current().nextLong()));
    try {
      Files.createDirectories(requireNonNull(file.getParent()));
      // A new file takes its permissions from the umask, so that a web server can read it.
      try (OutputStream out = Files.newOutputStream(draft, StandardOpenOption.CREATE_NEW)) {
        Files.copy(contents, out);
      }
      Files.move(draft, file, StandardCopyOption.ATOMIC_MOVE);
    } catch (IOException e) {
      FileTrees.deleteAfter(e, draft);
      throw StoreException.of("writing '" + file + "'", e);
    }
  }

  @Override
  public void close() {}
}
