package org.graupel.store.overlay.internal;

import java.nio.file.Path;
import java.util.List;
import org.graupel.store.Store;
import org.graupel.store.StoreObject;
import org.graupel.store.Stores;
import org.graupel.store.testkit.StoreContract;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;

class OverlayContractTest {
  @Nested
  class InMemory extends StoreContract {
    @Override
    protected Store openStore(Path folder) {
      return Stores.open("overlay://?lower=memory://");
    }
  }

  @Nested
  @EnabledOnOs(OS.LINUX)
  class OnDisk extends StoreContract {
    @Override
    protected Store openStore(Path folder) {
      return Stores.open("overlay://?lower=memory://&upper=" + folder);
    }
  }

  /** Nothing can be added, so all that is read comes from below. */
  @Nested
  class ThroughTheLowerStore extends StoreContract {
    private final Store lower = Stores.open("memory://");

    @Override
    protected Store openStore(Path folder) {
      return new OverlayStore(new StoreLayers(Stores.open("dummy://"), lower), true);
    }

    @Override
    protected void fill(List<StoreObject> objects) {
      lower.add(objects);
    }
  }
}
