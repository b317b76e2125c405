package org.graupel.store.overlay.internal;

import java.util.Optional;
import org.graupel.store.Realisation;
import org.graupel.store.RealisationStore;

/** The realisations of both layers. New ones go to the upper store. */
record OverlayRealisations(StoreLayers layers, RealisationStore upper) implements RealisationStore {
  @Override
  public Optional<Realisation> queryRealisation(Realisation.Id id) {
    return upper
        .queryRealisation(id)
        .or(
            () ->
                layers
                    .lower()
                    .capability(RealisationStore.class)
                    .flatMap(lower -> lower.queryRealisation(id)));
  }

  /**
   * The upper store can record only a path of its own, so a build that gave a lower path is
   * forgotten.
   */
  @Override
  public void addRealisation(Realisation realisation) {
    if (!layers.isOnlyBelow(realisation.path())) {
      upper.addRealisation(realisation);
    }
  }
}
