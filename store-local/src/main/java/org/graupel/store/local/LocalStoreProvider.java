package org.graupel.store.local;

import java.util.Set;
import org.graupel.store.Store;
import org.graupel.store.StoreContext;
import org.graupel.store.StoreException;
import org.graupel.store.StoreProvider;
import org.graupel.store.StoreUri;
import org.graupel.store.internal.settings.UnsupportedSettings;

/** Opens this module's stores. Each loads its libraries only when it is chosen. */
public final class LocalStoreProvider implements StoreProvider {
  public LocalStoreProvider() {}

  @Override
  public Set<String> schemes() {
    return Set.of("local", "memory", "dummy");
  }

  @Override
  public Store open(StoreUri uri) {
    return open(uri, StoreContext.EMPTY);
  }

  @Override
  public Store open(StoreUri uri, StoreContext context) {
    UnsupportedSettings.checkParameters(
        uri, context, "root real state log read-only require-sigs system-features");
    if (!uri.location().isEmpty()) {
      throw new StoreException(
          "store URI '" + uri + "' must have nothing but parameters after '://'");
    }
    return switch (uri.scheme()) {
      case "local" -> PosixStoreFileSystem.openStore(uri, context, null);
      case "memory" -> JimfsStoreFileSystem.openStore(uri);
      case "dummy" ->
          uri.flag("read-only", true) ? new DummyStore(uri) : JimfsStoreFileSystem.openStore(uri);
      default -> throw new StoreException("'" + uri + "' is not a local store");
    };
  }
}
