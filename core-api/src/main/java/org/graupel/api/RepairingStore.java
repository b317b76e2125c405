package org.graupel.api;

import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.graupel.store.MaintenanceStore;
import org.graupel.store.Nar;
import org.graupel.store.NarSource;
import org.graupel.store.PathInfo;
import org.graupel.store.Store;
import org.graupel.store.StoreDirectory;
import org.graupel.store.StoreException;
import org.graupel.store.StoreObject;
import org.graupel.store.StorePath;

/** A view of a store in which adding a valid object replaces its files, if they are damaged. */
record RepairingStore(Store store) implements Store {
  static MaintenanceStore maintenance(Store store) {
    return store
        .capability(MaintenanceStore.class)
        .orElseThrow(
            () -> new StoreException("the store '" + store.uri() + "' cannot repair paths"));
  }

  static boolean isDamaged(Store store, PathInfo info) {
    try {
      return !Nar.digest(store.nar(info.path())).hash().equals(info.narHash());
    } catch (StoreException e) {
      // Its files are missing or unreadable.
      return true;
    }
  }

  @Override
  public void add(List<StoreObject> objects) {
    for (StoreObject object : objects) {
      if (store.queryPathInfo(object.path()).filter(info -> isDamaged(store, info)).isPresent()) {
        maintenance(store).repair(object.path(), object.nar());
      }
    }
    store.add(objects);
  }

  @Override
  public String uri() {
    return store.uri();
  }

  @Override
  public StoreDirectory directory() {
    return store.directory();
  }

  @Override
  public Optional<PathInfo> queryPathInfo(StorePath path) {
    return store.queryPathInfo(path);
  }

  @Override
  public Path realPath(StorePath path) {
    return store.realPath(path);
  }

  @Override
  public NarSource nar(StorePath path) {
    return store.nar(path);
  }

  @Override
  public boolean isWritable() {
    return store.isWritable();
  }

  @Override
  public <T> Optional<T> capability(Class<T> type) {
    return store.capability(type);
  }

  /** Leaves the store open, since this view does not own it. */
  @Override
  public void close() {}
}
