package org.graupel.store.local;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import org.graupel.store.BuildStore;
import org.graupel.store.LogStore;
import org.graupel.store.PathInfo;
import org.graupel.store.RootStore;
import org.graupel.store.Store;
import org.graupel.store.StoreDirectory;
import org.graupel.store.StoreException;
import org.graupel.store.StoreObject;
import org.graupel.store.StorePath;
import org.graupel.store.StoreUri;
import org.graupel.store.Stores;

/** A store in Nix's layout, on disk or in memory. */
final class LocalStore implements Store, RootStore, LogStore, BuildStore {
  private final String uri;
  private final Layout layout;
  private final Host host;
  private final PathDatabase database;
  private final boolean readOnly;
  private final Installer installer;
  private final Handles handles;

  LocalStore(StoreUri uri, Layout layout, Host host, PathDatabase database, boolean readOnly) {
    this.uri = uri.toString();
    this.layout = layout;
    this.host = host;
    this.database = database;
    this.readOnly = readOnly;
    this.installer = new Installer(layout, host, database);
    this.handles = new Handles(this.uri);
  }

  @Override
  public String uri() {
    return uri;
  }

  @Override
  public StoreDirectory directory() {
    return layout.directory();
  }

  @Override
  public Optional<PathInfo> queryPathInfo(StorePath path) {
    handles.checkOpen();
    return database.query(path);
  }

  @Override
  public boolean isValid(StorePath path) {
    handles.checkOpen();
    return database.isValid(path);
  }

  @Override
  public Path realPath(StorePath path) {
    return layout.realPath(path);
  }

  @Override
  public void add(List<StoreObject> objects) {
    if (objects.stream().allMatch(object -> isValid(object.path()))) {
      return;
    }
    checkWritable();
    try {
      new BatchImport(installer, handles).run(objects);
    } catch (IOException e) {
      throw StoreException.of("adding to store '" + uri + "'", e);
    } catch (InterruptedException e) {
      throw Waiting.interrupted("adding to store '" + uri + "'", e);
    }
  }

  @Override
  public <T> Optional<T> capability(Class<T> type) {
    boolean writes = type.equals(BuildStore.class) || type.equals(RootStore.class);
    return readOnly && writes ? Optional.empty() : Store.super.capability(type);
  }

  @Override
  public RootsFile openTemporaryRoots() {
    checkWritable();
    return handles.track(new RootsFile(layout, host, handles));
  }

  @Override
  public void addPermanentRoot(Path link, StorePath path) {
    try (RootsFile roots = openTemporaryRoots()) {
      roots.add(List.of(path));
      PermanentRoots.add(layout, link, Stores.pathInfo(this, path).path());
      // A collector that began after the temporary root may have passed the link's folder by.
      try (RootsFile again = openTemporaryRoots()) {
        again.add(List.of(path));
      }
    } catch (IOException e) {
      throw StoreException.of("creating the root '" + link + "'", e);
    }
  }

  @Override
  public OutputStream writeLog(StorePath derivation) throws IOException {
    checkWritable();
    return BuildLogs.write(layout, derivation);
  }

  @Override
  public Optional<InputStream> readLog(StorePath derivation) throws IOException {
    handles.checkOpen();
    return BuildLogs.read(layout, derivation);
  }

  @Override
  public Locks lock(Collection<StorePath> paths) throws InterruptedException {
    RootsFile roots = openTemporaryRoots();
    PathLocks locks = new PathLocks(layout, host);
    try {
      roots.addInterruptibly(paths);
      locks.lock(paths);
    } catch (InterruptedException | RuntimeException e) {
      roots.close();
      throw e;
    }
    return handles.track(new OutputLocks(installer, handles, roots, locks));
  }

  @Override
  public Optional<Locks> tryLock(Collection<StorePath> paths) {
    RootsFile roots = openTemporaryRoots();
    PathLocks locks = new PathLocks(layout, host);
    boolean locked = false;
    try {
      roots.add(paths);
      locked = locks.tryLock(paths);
    } finally {
      if (!locked) {
        roots.close();
      }
    }
    return locked
        ? Optional.of(handles.track(new OutputLocks(installer, handles, roots, locks)))
        : Optional.empty();
  }

  @Override
  public Scratch openScratch() {
    checkWritable();
    return ScratchFolder.open(layout, host, handles);
  }

  private void checkWritable() {
    handles.checkOpen();
    if (readOnly) {
      throw new StoreException("cannot write to store '" + uri + "', which is read-only");
    }
  }

  @Override
  public void close() {
    handles.closeAll();
    database.close();
    try {
      host.close();
    } catch (IOException e) {
      throw StoreException.of("closing store '" + uri + "'", e);
    }
  }
}
