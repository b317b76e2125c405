package org.graupel.store.remote;

import java.util.Set;
import org.graupel.store.Store;
import org.graupel.store.StoreContext;
import org.graupel.store.StoreProvider;
import org.graupel.store.StoreUri;
import org.graupel.store.internal.settings.UnsupportedSettings;
import org.graupel.store.remote.cache.BinaryCache;
import org.graupel.store.remote.cache.FileCacheBackend;
import org.graupel.store.remote.cache.HttpCacheBackend;
import org.graupel.store.remote.daemon.DaemonStore;
import org.graupel.store.remote.daemon.LegacySshStore;
import org.graupel.store.remote.daemon.transport.SocketTransport;
import org.graupel.store.remote.daemon.transport.SshTransport;

/**
 * Opens binary caches and daemons, without contacting them yet. It is for {@code ServiceLoader}.
 */
public final class RemoteStoreProvider implements StoreProvider {
  private static final String CACHE_PARAMETERS =
      "compression compression-level secret-key secret-keys write-nar-listing";

  public RemoteStoreProvider() {}

  @Override
  public Set<String> schemes() {
    return Set.of("file", "http", "https", "daemon", "unix", "ssh", "ssh-ng", "mounted-ssh-ng");
  }

  @Override
  public Store open(StoreUri uri) {
    return open(uri, StoreContext.EMPTY);
  }

  @Override
  public Store open(StoreUri uri, StoreContext context) {
    UnsupportedSettings.checkParameters(
        uri,
        context,
        switch (uri.scheme()) {
          case "file" -> CACHE_PARAMETERS;
          case "http", "https" ->
              CACHE_PARAMETERS
                  + " confined tls-certificate tls-private-key narinfo-compression log-compression";
          case "daemon", "unix" -> "max-connections root real state log system-features";
          default ->
              "max-connections ssh-key base64-ssh-public-host-key compress remote-program remote-store system-features root real";
        });
    return switch (uri.scheme()) {
      case "file" -> new BinaryCache(uri, context, new FileCacheBackend(uri));
      case "http", "https" -> new BinaryCache(uri, context, new HttpCacheBackend(uri, context));
      case "daemon", "unix" -> new DaemonStore(uri, context, new SocketTransport(uri, context));
      case "ssh" -> new LegacySshStore(uri, context, new SshTransport(uri, context));
      default -> new DaemonStore(uri, context, new SshTransport(uri, context));
    };
  }
}
