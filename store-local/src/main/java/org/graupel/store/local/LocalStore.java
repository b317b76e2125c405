package org.graupel.store.local;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.FileSystems;
import java.nio.file.Path;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import org.graupel.store.BuildStore;
import org.graupel.store.GarbageStore;
import org.graupel.store.LogStore;
import org.graupel.store.MaintenanceStore;
import org.graupel.store.PathInfo;
import org.graupel.store.QueryStore;
import org.graupel.store.Realisation;
import org.graupel.store.RealisationStore;
import org.graupel.store.RootStore;
import org.graupel.store.Store;
import org.graupel.store.StoreDirectory;
import org.graupel.store.StoreException;
import org.graupel.store.StoreObject;
import org.graupel.store.StorePath;
import org.graupel.store.StoreUri;
import org.graupel.store.Stores;
import org.graupel.store.internal.spi.IndirectRootStore;
import org.graupel.store.local.db.PathDatabase;
import org.graupel.store.local.fs.Backoff;
import org.graupel.store.local.fs.PathLocks;
import org.graupel.store.local.fs.ResourceTracker;
import org.graupel.store.local.fs.StoreFileSystem;
import org.graupel.store.local.fs.StoreLayout;
import org.graupel.store.local.fs.UpperLayer;
import org.graupel.store.local.gc.GarbageCollector;
import org.graupel.store.local.maintenance.Optimiser;
import org.graupel.store.local.roots.LocalStoreContext;
import org.graupel.store.local.roots.PermanentRoots;
import org.graupel.store.local.roots.TempRootsFile;
import org.graupel.store.local.write.BatchImport;
import org.graupel.store.local.write.BuildLogs;
import org.graupel.store.local.write.CrashRecovery;
import org.graupel.store.local.write.OutputLocks;
import org.graupel.store.local.write.PathRegistrar;
import org.jspecify.annotations.Nullable;

/** A store in Nix's layout, on disk or in memory. */
final class LocalStore
    implements Store,
        QueryStore,
        RootStore,
        LogStore,
        BuildStore,
        RealisationStore,
        IndirectRootStore {
  private final String uri;
  private final StoreLayout layout;
  private final StoreFileSystem fileSystem;
  private final PathDatabase database;
  private final boolean readOnly;
  private final boolean compressLogs;
  private final PathRegistrar registrar;
  private final ResourceTracker resources;
  private final LocalStoreContext context;
  private final Maintenance maintenance;
  private final AtomicBoolean hasWritten = new AtomicBoolean();

  LocalStore(
      StoreUri uri,
      StoreLayout layout,
      StoreFileSystem fileSystem,
      PathDatabase database,
      boolean readOnly,
      @Nullable UpperLayer upperLayer,
      boolean autoOptimise,
      boolean compressLogs) {
    this.compressLogs = compressLogs;
    this.uri = uri.toString();
    this.layout = layout;
    this.fileSystem = fileSystem;
    this.database = database;
    this.readOnly = readOnly;
    this.registrar =
        new PathRegistrar(
            layout,
            fileSystem,
            database,
            ConcurrentHashMap.newKeySet(),
            autoOptimise ? this::optimise : _ -> {});
    this.resources = new ResourceTracker(this.uri);
    this.context = new LocalStoreContext(layout, fileSystem, database, resources, upperLayer);
    this.maintenance = new Maintenance(this, context, registrar);
  }

  private void optimise(List<StorePath> paths) {
    try {
      new Optimiser(context).link(paths);
    } catch (IOException e) {
      // The paths are valid, and only take more space.
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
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
    resources.checkOpen();
    return registrar.repairing().contains(path) ? Optional.empty() : database.query(path);
  }

  @Override
  public boolean isValid(StorePath path) {
    resources.checkOpen();
    return !registrar.wants(path);
  }

  @Override
  public Set<StorePath> validPaths() {
    resources.checkOpen();
    return database.validPaths();
  }

  @Override
  public Set<StorePath> referrers(StorePath path) {
    resources.checkOpen();
    return database.referrers(path);
  }

  @Override
  public Set<StorePath> validDerivers(StorePath path) {
    resources.checkOpen();
    return database.validDerivers(path);
  }

  @Override
  public Optional<StorePath> pathFromHashPart(String hashPart) {
    resources.checkOpen();
    return database.pathFromHashPart(hashPart);
  }

  @Override
  public boolean isWritable() {
    return !readOnly;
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
    prepareToWrite();
    try {
      new BatchImport(registrar, resources).run(objects);
    } catch (IOException e) {
      throw StoreException.of("adding to store '" + uri + "'", e);
    } catch (InterruptedException e) {
      throw Backoff.interrupted("adding to store '" + uri + "'", e);
    }
  }

  @Override
  public <T> Optional<T> capability(Class<T> type) {
    if (type.equals(MaintenanceStore.class)) {
      return Optional.of(type.cast(maintenance));
    } else if (type.equals(GarbageStore.class) && !readOnly) {
      return Optional.of(type.cast(new GarbageCollector(context)));
    }
    if (type.equals(IndirectRootStore.class)
        && (readOnly || !layout.objects().getFileSystem().equals(FileSystems.getDefault()))) {
      return Optional.empty();
    }
    boolean writes = type.equals(BuildStore.class) || type.equals(RootStore.class);
    return readOnly && writes ? Optional.empty() : Store.super.capability(type);
  }

  @Override
  public TempRootsFile openTemporaryRoots() {
    checkWritable();
    return context.openRoots();
  }

  @Override
  public void addPermanentRoot(Path link, StorePath path) {
    try (TempRootsFile roots = openTemporaryRoots()) {
      roots.add(List.of(path));
      PermanentRoots.add(layout, link, Stores.pathInfo(this, path).path());
      // A collector that started after the temporary root was added may have scanned the link's
      // directory already, so tell it about the path again.
      try (TempRootsFile again = openTemporaryRoots()) {
        again.add(List.of(path));
      }
    } catch (IOException e) {
      throw StoreException.of("creating the root '" + link + "'", e);
    }
  }

  @Override
  public void addIndirectRoot(Path link) {
    checkWritable();
    try {
      PermanentRoots.register(layout, link);
    } catch (IOException e) {
      throw StoreException.of("registering the root '" + link + "'", e);
    }
  }

  @Override
  public Optional<Realisation> queryRealisation(Realisation.Id id) {
    resources.checkOpen();
    return database.queryRealisation(id);
  }

  @Override
  public void addRealisation(Realisation realisation) {
    checkWritable();
    PathRegistrar.checkSignatures(realisation.signatures());
    database.addRealisation(realisation);
  }

  @Override
  public OutputStream writeLog(StorePath derivation) throws IOException {
    checkWritable();
    return BuildLogs.write(layout, derivation, compressLogs);
  }

  @Override
  public Optional<InputStream> readLog(StorePath derivation) throws IOException {
    resources.checkOpen();
    Optional<InputStream> own = BuildLogs.read(layout, derivation);
    UpperLayer upperLayer = context.upperLayer();
    LogStore lower =
        upperLayer == null ? null : upperLayer.lower().capability(LogStore.class).orElse(null);
    return own.isPresent() || lower == null ? own : lower.readLog(derivation);
  }

  @Override
  public Locks lock(Collection<StorePath> paths) throws InterruptedException {
    prepareToWrite();
    TempRootsFile roots = openTemporaryRoots();
    PathLocks locks = new PathLocks(layout, fileSystem);
    try {
      roots.addInterruptibly(paths);
      locks.lock(paths);
    } catch (InterruptedException | RuntimeException e) {
      roots.close();
      throw e;
    }
    return resources.track(new OutputLocks(registrar, resources, roots, locks));
  }

  @Override
  public Optional<Locks> tryLock(Collection<StorePath> paths) {
    prepareToWrite();
    TempRootsFile roots = openTemporaryRoots();
    PathLocks locks = new PathLocks(layout, fileSystem);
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
        ? Optional.of(resources.track(new OutputLocks(registrar, resources, roots, locks)))
        : Optional.empty();
  }

  @Override
  public Scratch openScratch() {
    prepareToWrite();
    return context.openScratch();
  }

  void prepareToWrite() {
    checkWritable();
    if (!hasWritten.getAndSet(true)) {
      new CrashRecovery(context).run();
      fileSystem.reserve(layout);
    }
  }

  void checkWritable() {
    resources.checkOpen();
    if (readOnly) {
      throw new StoreException("cannot write to store '" + uri + "', which is read-only");
    }
  }

  @Override
  public void close() {
    resources.closeAll();
    database.close();
    try {
      fileSystem.close();
    } catch (IOException e) {
      throw StoreException.of("closing store '" + uri + "'", e);
    }
  }
}
