package org.graupel.runtime.outputs;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.graupel.runtime.config.BuildSettings;
import org.graupel.store.BuildStore;
import org.graupel.store.PathInfo;
import org.graupel.store.Realisation;
import org.graupel.store.RealisationStore;
import org.graupel.store.SigningKey;
import org.graupel.store.Store;
import org.graupel.store.StoreException;
import org.graupel.store.StorePath;
import org.graupel.store.internal.util.PathCodec;

/**
 * Signs what was built here with the keys of {@code secret-key-files}, and records realisations.
 */
public final class OutputSigner {
  private final Store store;
  private final List<SigningKey> keys = new ArrayList<>();

  public OutputSigner(Store store, BuildSettings settings) {
    this.store = store;
    for (String file : settings.values.words("secret-key-files", "")) {
      try {
        keys.add(SigningKey.read(PathCodec.hostPath(file)));
      } catch (StoreException e) {
        // A shared nix.conf may name a key that only the daemon can read. That must not fail the
        // build.
        settings.warn("not signing with a key of 'secret-key-files': " + e.getMessage());
      }
    }
  }

  public BuildStore.Output sign(BuildStore.Output output) {
    PathInfo info = output.info();
    for (SigningKey key : keys) {
      info = key.sign(store.directory(), info);
    }
    return new BuildStore.Output(info, output.files());
  }

  /** Records where outputs were built, if the store can keep that. */
  public void record(Map<String, Realisation.Id> ids, Map<String, StorePath> outputs) {
    store
        .capability(RealisationStore.class)
        .ifPresent(
            realisations ->
                outputs.forEach(
                    (name, path) -> {
                      Realisation realisation =
                          new Realisation(requireNonNull(ids.get(name)), path, Set.of());
                      for (SigningKey key : keys) {
                        realisation = key.sign(realisation);
                      }
                      if (realisations.queryRealisation(realisation.id()).isEmpty()) {
                        realisations.addRealisation(realisation);
                      }
                    }));
  }
}
