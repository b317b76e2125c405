package org.graupel.store.remote.util;

import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import org.graupel.store.PathInfo;
import org.graupel.store.Store;
import org.graupel.store.StoreException;
import org.graupel.store.StorePath;
import org.graupel.store.Stores;
import org.graupel.store.internal.copy.ProgressStream;
import org.graupel.store.internal.nar.NarCheck;
import org.graupel.store.internal.util.ExactFolder;
import org.jspecify.annotations.Nullable;

/**
 * A temporary directory in which a remote store unpacks paths for {@code realPath}. It is deleted
 * when the store closes. Thread-safe.
 */
public final class UnpackedPathCache implements AutoCloseable {
  private final AtomicLong count = new AtomicLong();
  private final Map<StorePath, Path> trees = new ConcurrentHashMap<>();
  private @Nullable ExactFolder folder;
  private boolean closed;

  /** An unused file name in the directory. */
  public synchronized Path newFile() throws IOException {
    if (closed) {
      throw new StoreException("the store is closed");
    } else if (folder == null) {
      folder = ExactFolder.create("graupel-remote-");
    }
    return folder.path().resolve(Long.toString(count.incrementAndGet()));
  }

  /** The files of a valid path, which are fetched on first use. */
  public Path filesOf(Store store, StorePath path) {
    Path known = trees.get(path);
    if (known != null) {
      return known;
    }
    PathInfo info = Stores.pathInfo(store, path);
    try (InputStream nar = new ProgressStream(store.nar(path).open(), info, _ -> {})) {
      Path files = Files.createDirectory(newFile()).resolve(path.toString());
      NarCheck.unpack(store.directory(), info, new BufferedInputStream(nar), files, true);
      return trees.computeIfAbsent(path, _ -> files);
    } catch (IOException e) {
      throw StoreException.of("fetching '" + store.directory().print(path) + "'", e);
    }
  }

  @Override
  public synchronized void close() {
    closed = true;
    try {
      if (folder != null) {
        folder.close();
        folder = null;
      }
    } catch (IOException e) {
      throw StoreException.of("deleting the unpacked copies of store paths", e);
    }
  }
}
