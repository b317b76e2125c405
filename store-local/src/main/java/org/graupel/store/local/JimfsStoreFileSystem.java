package org.graupel.store.local;

import com.google.common.jimfs.Configuration;
import com.google.common.jimfs.Jimfs;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.FileSystem;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.graupel.store.GarbageStore;
import org.graupel.store.Store;
import org.graupel.store.StoreException;
import org.graupel.store.StorePath;
import org.graupel.store.StoreUri;
import org.graupel.store.local.db.MemoryDatabase;
import org.graupel.store.local.fs.StoreFileSystem;
import org.graupel.store.local.fs.StoreLayout;
import org.jspecify.annotations.Nullable;

/**
 * A jimfs file system that one store owns. No other process can see it, so its locks are entries in
 * a map.
 */
final class JimfsStoreFileSystem implements StoreFileSystem {
  /** Most store objects are derivations of a few KiB, and jimfs's default block is 8 KiB. */
  private static final int BLOCK_SIZE = 1024;

  private final FileSystem fileSystem =
      Jimfs.newFileSystem(
          Configuration.unix().toBuilder()
              .setWorkingDirectory("/")
              .setAttributeViews("basic", "owner", "posix", "unix", "user")
              .setBlockSize(BLOCK_SIZE)
              .setMaxCacheSize(0)
              .build());

  private final Map<Path, List<TableLock>> holders = new HashMap<>();
  private volatile @Nullable RootListener collector;

  static Store openStore(StoreUri uri) {
    JimfsStoreFileSystem memory = new JimfsStoreFileSystem();
    StoreLayout layout = StoreLayout.of(uri, memory.fileSystem);
    try {
      layout.createFolders();
    } catch (IOException e) {
      throw StoreException.of("cannot open store '" + uri + "'", e);
    }
    return new LocalStore(
        uri,
        layout,
        memory,
        new MemoryDatabase(layout.directory()),
        uri.flag("read-only", false),
        null,
        false,
        false);
  }

  @Override
  public synchronized @Nullable Lock tryLock(Path file, Mode mode) {
    List<TableLock> locks = holders.computeIfAbsent(file, _ -> new ArrayList<>());
    if (!locks.isEmpty() && (mode != Mode.SHARED || locks.getFirst().mode != Mode.SHARED)) {
      return null;
    }
    TableLock lock = new TableLock(file, mode);
    locks.add(lock);
    return lock;
  }

  private synchronized void release(TableLock lock) {
    List<TableLock> locks = holders.get(lock.file);
    if (locks != null && locks.remove(lock) && locks.isEmpty()) {
      holders.remove(lock.file);
    }
  }

  private final class TableLock implements Lock {
    private final Path file;
    private final Mode mode;

    TableLock(Path file, Mode mode) {
      this.file = file;
      this.mode = mode;
    }

    @Override
    public void delete() {
      try {
        Files.deleteIfExists(file);
      } catch (IOException _) {
        // The map entry is the lock. The file exists only if the holder wrote to it.
      } finally {
        release(this);
      }
    }

    @Override
    public void close() {
      release(this);
    }
  }

  @Override
  public void syncTrees(List<Path> trees) {}

  @Override
  public void sync(Path path) {}

  @Override
  public boolean exchange(Path one, Path other) {
    return false;
  }

  @Override
  public Closeable serveRoots(StoreLayout layout, RootListener listener) {
    collector = listener;
    return () -> collector = null;
  }

  @Override
  public boolean tellCollector(StoreLayout layout, List<StorePath> paths)
      throws InterruptedException {
    RootListener listener = collector;
    if (listener == null) {
      return false;
    }
    for (StorePath path : paths) {
      listener.protect(path);
    }
    return true;
  }

  @Override
  public List<GarbageStore.Root> runtimeRoots(StoreLayout layout) {
    return List.of();
  }

  @Override
  public long freeSpace(StoreLayout layout) {
    return Long.MAX_VALUE;
  }

  @Override
  public void reserve(StoreLayout layout) {}

  @Override
  public Closeable withoutReserve(StoreLayout layout) {
    return () -> {};
  }

  @Override
  public void close() throws IOException {
    fileSystem.close();
  }
}
