package org.graupel.store.remote;

import java.util.Set;
import org.graupel.store.Store;
import org.graupel.store.StoreContext;
import org.graupel.store.StoreProvider;
import org.graupel.store.StoreUri;

/**
 * Opens binary caches and daemons, without contacting them yet. It is for {@code ServiceLoader}.
 */
public final class RemoteStoreProvider implements StoreProvider {
  public RemoteStoreProvider() {}

  @Override
  public Set<String> schemes() {
    return Set.of("file", "http", "https", "daemon", "unix", "ssh", "ssh-ng");
  }

  @Override
  public Store open(StoreUri uri) {
    return open(uri, StoreContext.EMPTY);
  }

  @Override
  public Store open(StoreUri uri, StoreContext context) {
    return switch (uri.scheme()) {
      case "file" -> new BinaryCache(uri, context, new FolderFiles(uri));
      case "http", "https" -> new BinaryCache(uri, context, new HttpFiles(uri, context));
      case "daemon", "unix" -> new DaemonStore(uri, context, new SocketTransport(uri, context));
      default -> new DaemonStore(uri, context, new SshTransport(uri, context));
    };
  }
}
