package org.graupel.store.local.roots;

import org.graupel.store.local.db.PathDatabase;
import org.graupel.store.local.fs.OwnedStoreEntries;
import org.graupel.store.local.fs.ResourceTracker;
import org.graupel.store.local.fs.StoreFileSystem;
import org.graupel.store.local.fs.StoreLayout;
import org.graupel.store.local.fs.TempDirectory;
import org.graupel.store.local.fs.UpperLayer;
import org.jspecify.annotations.Nullable;

/** What the operations of one open store share. */
public record LocalStoreContext(
    StoreLayout layout,
    StoreFileSystem fileSystem,
    PathDatabase database,
    ResourceTracker resources,
    @Nullable UpperLayer upperLayer) {
  public OwnedStoreEntries openObjects() {
    return new OwnedStoreEntries(layout, upperLayer);
  }

  public TempRootsFile openRoots() {
    return resources.track(new TempRootsFile(layout, fileSystem, resources));
  }

  public TempDirectory openScratch() {
    return TempDirectory.open(layout, fileSystem, resources);
  }
}
