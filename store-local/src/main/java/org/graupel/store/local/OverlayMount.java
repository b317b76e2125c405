package org.graupel.store.local;

import java.nio.file.FileSystems;
import java.nio.file.Path;
import org.graupel.store.Store;
import org.graupel.store.StoreContext;
import org.graupel.store.StoreUri;
import org.graupel.store.local.fs.StoreLayout;
import org.graupel.store.local.fs.UpperLayer;

/**
 * An OverlayFS mount of an upper layer over the objects of a lower store. Thread-safe.
 *
 * <p>The store that it opens has every path of the lower store, and copies a closure's metadata up
 * when it needs it. It never writes to the lower store and makes no whiteout over a lower path.
 * Collecting and optimising delete only from the upper layer.
 *
 * @param lower the lower store, whose files are on disk
 * @param upperLayer the mount's {@code upperdir}
 * @param remount runs once after an operation has deleted files from {@code upperLayer} directly,
 *     which the mount may not show until then
 */
public record OverlayMount(Store lower, Path upperLayer, Runnable remount) {
  /** Where a store with this URI expects the mount. It touches no file. */
  public static Path mountPoint(StoreUri uri) {
    return StoreLayout.of(uri, FileSystems.getDefault()).objects();
  }

  /**
   * Opens the store at the mount, which it does not check. The URI may have any scheme, and takes
   * the parameters of a local store. Once open, the store owns {@link #lower} and closes it.
   */
  public Store open(StoreUri uri, StoreContext context) {
    return PosixStoreFileSystem.openStore(uri, context, new UpperLayer(lower, upperLayer, remount));
  }
}
