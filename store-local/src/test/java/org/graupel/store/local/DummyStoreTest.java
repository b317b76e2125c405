package org.graupel.store.local;

import java.nio.file.Path;
import org.graupel.store.Store;
import org.graupel.store.Stores;
import org.graupel.store.testkit.StoreContract;

class DummyStoreTest extends StoreContract {
  @Override
  protected Store openStore(Path folder) {
    return Stores.open("dummy://");
  }
}
