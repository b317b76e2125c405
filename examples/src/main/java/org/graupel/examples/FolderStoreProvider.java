package org.graupel.examples;

import java.nio.file.Path;
import java.util.Set;
import org.graupel.store.Store;
import org.graupel.store.StoreException;
import org.graupel.store.StoreProvider;
import org.graupel.store.StoreUri;

/** Opens {@code folder:///some/where}. {@code Stores.open} finds it by {@code ServiceLoader}. */
public final class FolderStoreProvider implements StoreProvider {
  public FolderStoreProvider() {}

  @Override
  public Set<String> schemes() {
    return Set.of("folder");
  }

  @Override
  public Store open(StoreUri uri) {
    if (!uri.location().startsWith("/")) {
      throw new StoreException("store URI '" + uri + "' must name an absolute folder");
    }
    return new FolderStore(uri.toString(), uri.directory(), Path.of(uri.location()));
  }
}
