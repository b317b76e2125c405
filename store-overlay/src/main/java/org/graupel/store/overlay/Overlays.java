package org.graupel.store.overlay;

import org.graupel.store.Store;
import org.graupel.store.StoreException;
import org.graupel.store.overlay.internal.OverlayStoreProvider;

/** Lays one store over another, with no mount and no privileges. Thread-safe. */
public final class Overlays {
  private Overlays() {}

  /**
   * A store with the paths of both, which writes to {@code upper} alone.
   *
   * <p>The lower store may gain paths and serve many overlays, but must keep the paths that they
   * refer to. The upper store belongs to the overlay: on its own it does not know its references
   * into the lower one. Closing the overlay closes {@code upper}, and leaves {@code lower} open.
   *
   * @throws StoreException if the two have different store directories
   */
  public static Store of(Store upper, Store lower) {
    return OverlayStoreProvider.over(upper, lower);
  }
}
