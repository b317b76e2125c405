package org.graupel.store.remote;

import java.nio.file.Path;
import org.graupel.store.Store;
import org.graupel.store.Stores;
import org.graupel.store.testkit.StoreContract;

class FolderCacheTest extends StoreContract {
  @Override
  protected Store openStore(Path folder) {
    return Stores.open("file://" + folder + "/cache");
  }
}
