package org.graupel.store.overlay.internal;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.graupel.store.BuildStore;
import org.graupel.store.ContentAddress;
import org.graupel.store.GarbageStore;
import org.graupel.store.LogStore;
import org.graupel.store.MaintenanceStore;
import org.graupel.store.NarSource;
import org.graupel.store.PathInfo;
import org.graupel.store.QueryStore;
import org.graupel.store.RealisationStore;
import org.graupel.store.RootStore;
import org.graupel.store.Store;
import org.graupel.store.StoreDirectory;
import org.graupel.store.StoreObject;
import org.graupel.store.StorePath;
import org.graupel.store.StoreUri;
import org.graupel.store.internal.spi.IndirectRootStore;

/** The overlay that needs no mount. It has the capabilities of its upper store. */
final class OverlayStore implements Store {
  private final StoreLayers layers;
  private final Store upper;
  private final boolean ownsLower;

  OverlayStore(StoreLayers layers, boolean ownsLower) {
    this.layers = layers;
    this.upper = layers.upper();
    this.ownsLower = ownsLower;
  }

  @Override
  public String uri() {
    return new StoreUri("overlay", "", Map.of("upper", upper.uri(), "lower", layers.lower().uri()))
        .toString();
  }

  @Override
  public StoreDirectory directory() {
    return upper.directory();
  }

  @Override
  public Optional<PathInfo> queryPathInfo(StorePath path) {
    return layers.info(path);
  }

  @Override
  public boolean isValid(StorePath path) {
    return layers.isValid(path);
  }

  @Override
  public Path realPath(StorePath path) {
    return layers.holder(path).realPath(path);
  }

  @Override
  public NarSource nar(StorePath path) {
    return layers.holder(path).nar(path);
  }

  @Override
  public void add(List<StoreObject> objects) {
    List<StoreObject> wanted =
        objects.stream().filter(object -> !layers.lower().isValid(object.path())).toList();
    if (wanted.isEmpty()) {
      return;
    }
    Set<StorePath> arriving = wanted.stream().map(StoreObject::path).collect(Collectors.toSet());
    layers.keepingReferences(
        wanted.stream().map(StoreObject::info).toList(),
        () -> upper.add(wanted.stream().map(object -> forUpper(object, arriving)).toList()));
  }

  private StoreObject forUpper(StoreObject object, Set<StorePath> arriving) {
    PathInfo info = layers.forUpper(object.info(), arriving);
    ContentAddress address = object.info().contentAddress();
    return new StoreObject(
        info,
        address != null && info.contentAddress() == null
            ? new ContentAddressVerifier(directory(), object, address)
            : object.nar());
  }

  @Override
  public boolean isWritable() {
    return upper.isWritable();
  }

  /** An unknown capability of the upper store would not see the lower one, so it is withheld. */
  @Override
  public <T> Optional<T> capability(Class<T> type) {
    Optional<?> found;
    if (type.equals(BuildStore.class)) {
      found = upper.capability(BuildStore.class).map(own -> new OverlayBuilds(layers, own));
    } else if (type.equals(LogStore.class)) {
      found = upper.capability(LogStore.class).map(own -> new OverlayLogs(layers, own));
    } else if (type.equals(RootStore.class)) {
      found = upper.capability(RootStore.class).map(own -> new OverlayRoots(layers, own));
    } else if (type.equals(GarbageStore.class)) {
      found = upper.capability(GarbageStore.class).map(own -> new OverlayGc(layers, own));
    } else if (type.equals(MaintenanceStore.class)) {
      found =
          upper.capability(MaintenanceStore.class).map(own -> new OverlayMaintenance(layers, own));
    } else if (type.equals(RealisationStore.class)) {
      found =
          upper.capability(RealisationStore.class).map(own -> new OverlayRealisations(layers, own));
    } else if (type.equals(IndirectRootStore.class)) {
      found = upper.capability(IndirectRootStore.class);
    } else if (type.equals(QueryStore.class)) {
      found = OverlayQueries.of(layers);
    } else {
      found = Store.super.capability(type);
    }
    return found.map(type::cast);
  }

  @Override
  public void close() {
    try (var _ = ownsLower ? layers.lower() : null) {
      upper.close();
    }
  }
}
