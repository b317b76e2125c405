package org.graupel.store.local;

import java.io.Closeable;
import java.io.IOException;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import org.graupel.store.GarbageStore;
import org.graupel.store.Store;
import org.graupel.store.StoreContext;
import org.graupel.store.StoreException;
import org.graupel.store.StorePath;
import org.graupel.store.StoreUri;
import org.graupel.store.internal.settings.NixSettings;
import org.graupel.store.internal.settings.UnsupportedSettings;
import org.graupel.store.internal.util.FileTrees;
import org.graupel.store.local.db.LayeredDatabase;
import org.graupel.store.local.db.PathDatabase;
import org.graupel.store.local.db.SqliteDatabase;
import org.graupel.store.local.fs.Libc;
import org.graupel.store.local.fs.ReservedSpaceFile;
import org.graupel.store.local.fs.StoreFileSystem;
import org.graupel.store.local.fs.StoreLayout;
import org.graupel.store.local.fs.UpperLayer;
import org.graupel.store.local.roots.GcSocket;
import org.graupel.store.local.roots.RuntimeRoots;
import org.jspecify.annotations.Nullable;

/** The machine's own file system, with the flock protocol that Nix follows. */
final class PosixStoreFileSystem implements StoreFileSystem {
  /**
   * Up to this many files are synced one by one. For more, one sync of the whole file system is
   * faster, although it also waits for other programs' writes.
   */
  private static final int FEW_FILES = 32;

  static Store openStore(StoreUri uri, StoreContext context, @Nullable UpperLayer upperLayer) {
    if (!System.getProperty("os.name", "").equals("Linux")) {
      throw new StoreException("a store on disk needs Linux; 'memory://' works everywhere");
    }
    StoreLayout layout = StoreLayout.of(uri, FileSystems.getDefault());
    boolean readOnly = uri.flag("read-only", false);
    NixSettings settings = new NixSettings(context.settings());
    boolean wal = settings.flag("use-sqlite-wal", true);
    if (!readOnly) {
      UnsupportedSettings.LOCAL_STORE.check(context);
    }
    StoreFileSystem fileSystem = new PosixStoreFileSystem();
    try {
      PathDatabase database = SqliteDatabase.open(layout, fileSystem, readOnly, wal);
      if (upperLayer != null) {
        database = new LayeredDatabase(database, upperLayer.lower(), readOnly);
      }
      return new LocalStore(
          uri,
          layout,
          fileSystem,
          database,
          readOnly,
          upperLayer,
          upperLayer == null && settings.flag("auto-optimise-store", false),
          settings.flag("compress-build-log", true));
    } catch (IOException e) {
      throw StoreException.of("cannot open store '" + uri + "'", e);
    }
  }

  @Override
  public @Nullable Lock tryLock(Path file, Mode mode) throws IOException {
    while (true) {
      Libc.Descriptor descriptor =
          switch (mode) {
            case EXISTING -> Libc.openExisting(file);
            case ABANDONED -> Libc.openToWrite(file);
            case SHARED, EXCLUSIVE, EXCLUSIVE_KEPT -> Libc.openOrCreate(file);
          };
      boolean held = false;
      try {
        if (!descriptor.tryLock(mode == Mode.SHARED)) {
          return null;
        }
        // Nix's protocol: a holder that deletes the lock file makes it non-empty, so that waiters
        // who opened it earlier know that it is stale.
        held = mode != Mode.EXCLUSIVE || descriptor.isEmpty();
        if (held) {
          return new FileLock(file, descriptor);
        }
      } finally {
        if (!held) {
          descriptor.close();
        }
      }
    }
  }

  private record FileLock(Path file, Libc.Descriptor descriptor) implements Lock {
    @Override
    public void delete() {
      try (descriptor) {
        Files.delete(file);
        descriptor.makeNonEmpty();
      } catch (IOException _) {
        // An unlocked file that stays behind is harmless, and the collector removes it.
      }
    }

    @Override
    public void close() {
      descriptor.close();
    }
  }

  @Override
  public void syncTrees(List<Path> trees) throws IOException {
    List<Path> files = new ArrayList<>();
    ArrayDeque<Path> unseen = new ArrayDeque<>(trees);
    while (!unseen.isEmpty()) {
      if (files.size() + unseen.size() > FEW_FILES) {
        try (Libc.Descriptor any = Libc.openExisting(trees.getFirst().resolveSibling("."))) {
          any.syncFileSystem();
        }
        return;
      }
      Path path = unseen.remove();
      BasicFileAttributes attributes = FileTrees.stat(path);
      if (attributes.isDirectory()) {
        unseen.addAll(FileTrees.children(path));
      }
      if (!attributes.isSymbolicLink()) {
        files.add(path);
      }
    }
    for (Path file : files) {
      sync(file);
    }
  }

  @Override
  public void sync(Path path) throws IOException {
    try (Libc.Descriptor descriptor = Libc.openExisting(path)) {
      descriptor.sync();
    }
  }

  @Override
  public boolean exchange(Path one, Path other) {
    return Libc.exchange(one, other);
  }

  @Override
  public Closeable serveRoots(StoreLayout layout, RootListener listener) throws IOException {
    return GcSocket.serve(layout, listener);
  }

  @Override
  public boolean tellCollector(StoreLayout layout, List<StorePath> paths) {
    return GcSocket.tell(layout, paths);
  }

  @Override
  public List<GarbageStore.Root> runtimeRoots(StoreLayout layout) throws IOException {
    return RuntimeRoots.find(layout);
  }

  @Override
  public long freeSpace(StoreLayout layout) {
    return ReservedSpaceFile.freeSpace(layout);
  }

  @Override
  public void reserve(StoreLayout layout) {
    ReservedSpaceFile.make(layout);
  }

  @Override
  public Closeable withoutReserve(StoreLayout layout) throws IOException {
    ReservedSpaceFile.release(layout);
    return () -> ReservedSpaceFile.make(layout);
  }

  @Override
  public void close() {}
}
