package org.graupel.api;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import org.graupel.runtime.LocalRealiser;
import org.graupel.runtime.daemon.PeerPolicy;
import org.graupel.runtime.daemon.ServeSession;
import org.graupel.runtime.daemon.ServedStore;
import org.graupel.runtime.daemon.SocketListener;
import org.graupel.runtime.daemon.WorkerSession;
import org.graupel.store.RootStore;
import org.graupel.store.Store;
import org.graupel.store.StoreException;
import org.graupel.store.StorePath;
import org.jspecify.annotations.Nullable;

/**
 * Serves any store, with builds, to Nix and to Graupel. Clients reach it as {@code unix://SOCKET},
 * or through streams such as those of an SSH session. Thread-safe.
 *
 * {@snippet :
 * try (Store store = Stores.open("memory://");
 *     StoreServer server = StoreServer.open(store, Configuration.safe())) {
 *   server.listen(Path.of("/tmp/store.socket"));
 *   System.in.read();
 * }
 * }
 *
 * <p>Builds obey the configuration's settings and Java builders, and each client has its own {@code
 * max-jobs}. The configuration's listener is warned of refused and broken connections.
 */
public final class StoreServer implements AutoCloseable {
  /** What a client may do. */
  public enum Trust {
    /** Anything: it can change every setting, and so run any program as this process's user. */
    TRUSTED,
    /**
     * It can read the store, collect its garbage, add what is content-addressed or signed by a
     * trusted key, and build derivations under the server's settings.
     */
    UNTRUSTED
  }

  @FunctionalInterface
  private interface Session {
    void run(ServedStore served) throws IOException, InterruptedException;
  }

  private final @Nullable Store shared;
  private final Supplier<Store> stores;
  private final Configuration configuration;
  private final List<SocketListener> listeners = new ArrayList<>();
  private RootStore.@Nullable TemporaryRoots linked;
  private boolean closed;

  private StoreServer(@Nullable Store shared, Supplier<Store> stores, Configuration configuration) {
    this.shared = shared;
    this.stores = stores;
    this.configuration = configuration;
  }

  /** A server of one store, which it does not own. Close the server first. */
  public static StoreServer open(Store store, Configuration configuration) {
    return new StoreServer(store, () -> store, configuration);
  }

  /** A server that opens a store for each client, and closes it when the client has gone. */
  public static StoreServer open(Supplier<Store> stores, Configuration configuration) {
    return new StoreServer(null, stores, configuration);
  }

  /**
   * Serves the daemon protocol on a new Unix socket, in the background, until this is closed. The
   * settings {@code allowed-users} and {@code trusted-users} decide on each client by its user. By
   * default only this process's user can open the socket, and only root is trusted.
   *
   * @throws StoreException if the socket cannot be made, or another server has it
   * @throws IllegalStateException if the server is closed
   */
  public void listen(Path socket) {
    listen(socket, PeerPolicy.of(configuration.settings()));
  }

  /**
   * Like {@link #listen(Path)}, with the same trust for every user in {@code allowed-users}.
   *
   * @throws StoreException if the socket cannot be made, or another server has it
   * @throws IllegalStateException if the server is closed
   */
  public void listen(Path socket, Trust trust) {
    List<String> allowed = PeerPolicy.of(configuration.settings()).allowed();
    listen(socket, new PeerPolicy(allowed, trust == Trust.TRUSTED ? allowed : List.of()));
  }

  private synchronized void listen(Path socket, PeerPolicy peers) {
    if (closed) {
      throw new IllegalStateException("the server is closed");
    }
    listeners.add(
        new SocketListener(
            socket, peers, this::serveDaemon, configuration.storeContext().warnings()));
  }

  /**
   * Serves one client in the daemon protocol, as {@code nix-daemon --stdio} does for {@code
   * ssh-ng://}. It returns when the input ends, and leaves the streams open.
   *
   * @throws IOException if a stream fails, or the client breaks the protocol or leaves within a
   *     request
   * @throws StoreException if the store cannot be opened, or fails while a NAR is sent
   * @throws InterruptedException if the thread is interrupted while it waits for a build
   */
  public void serve(InputStream in, OutputStream out, Trust trust)
      throws IOException, InterruptedException {
    serveDaemon(in, out, trust == Trust.TRUSTED);
  }

  private void serveDaemon(InputStream in, OutputStream out, boolean trusted)
      throws IOException, InterruptedException {
    run(trusted, served -> new WorkerSession(served, in, out).run(Graupel.nixVersion()));
  }

  /**
   * Like {@link #serve} in the older protocol of {@code nix-store --serve}, for {@code ssh://}. It
   * checks no signatures, so a client that is not trusted can only read.
   *
   * @param log takes what builders write
   * @throws IOException if a stream fails, or the client breaks the protocol or leaves within a
   *     request
   * @throws StoreException if a request fails, which this protocol cannot tell the client
   * @throws InterruptedException if the thread is interrupted while it waits for a build
   */
  public void serveLegacy(InputStream in, OutputStream out, OutputStream log, Trust trust)
      throws IOException, InterruptedException {
    run(trust == Trust.TRUSTED, served -> new ServeSession(served, in, out, log).run());
  }

  private void run(boolean trusted, Session session) throws IOException, InterruptedException {
    Store store = stores.get();
    try (Store _ = shared == null ? store : null;
        Graupel engine = Graupel.open(store, configuration);
        ServedStore served =
            new ServedStore(
                store,
                engine.realiser().settings(),
                settings -> new LocalRealiser(store, settings, _ -> {}),
                trusted,
                this::keep)) {
      session.run(served);
    }
  }

  /**
   * A store in memory cannot follow a client's {@code result} link, so its path stays until the
   * end.
   */
  private synchronized void keep(StorePath path) {
    if (linked == null && shared != null && !closed) {
      linked = shared.capability(RootStore.class).map(RootStore::openTemporaryRoots).orElse(null);
    }
    if (linked != null) {
      linked.add(List.of(path));
    }
  }

  /**
   * Ends the connections to its sockets with their builds, waits for that, and deletes the sockets.
   * Calls of {@link #serve} go on until their input ends.
   */
  @Override
  public void close() {
    List<SocketListener> open;
    synchronized (this) {
      closed = true;
      open = List.copyOf(listeners);
      listeners.clear();
    }
    open.forEach(SocketListener::close);
    synchronized (this) {
      if (linked != null) {
        linked.close();
        linked = null;
      }
    }
  }
}
