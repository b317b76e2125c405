package org.graupel.store.remote.daemon;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ThreadLocalRandom;
import org.graupel.store.Bytes;
import org.graupel.store.RootStore;
import org.graupel.store.Store;
import org.graupel.store.StoreException;
import org.graupel.store.StorePath;
import org.graupel.store.Stores;
import org.graupel.store.internal.protocol.WorkerOp;
import org.graupel.store.internal.spi.IndirectRootStore;
import org.graupel.store.internal.util.PathCodec;
import org.graupel.store.remote.daemon.transport.Transport;
import org.jspecify.annotations.Nullable;

/** Roots in a daemon's store. */
record DaemonRoots(Store store, ConnectionPool pool, Transport transport)
    implements RootStore, IndirectRootStore {
  /** How many requests are pipelined. Their answers must fit in a pipe's buffer. */
  private static final int IN_FLIGHT = 256;

  /**
   * The daemon keeps temporary roots until their connection closes, so each set gets its own
   * connection unless connections are expensive.
   */
  @Override
  public TemporaryRoots openTemporaryRoots() {
    return new TemporaryRoots() {
      private @Nullable DaemonConnection connection;
      private final Set<StorePath> shared = new HashSet<>();
      private boolean closed;

      @Override
      public synchronized void add(Collection<StorePath> paths) {
        if (closed) {
          throw new StoreException("the temporary roots are closed");
        } else if (!paths.isEmpty() && pool.areExpensive()) {
          pool.addSharedRoots(shared, paths);
        } else if (!paths.isEmpty()) {
          connection = connection == null ? pool.connect(Map.of()) : connection;
          pool.run(connection, daemon -> hold(daemon, List.copyOf(paths)));
        }
      }

      @Override
      public synchronized void close() {
        closed = true;
        pool.forgetSharedRoots(shared);
        if (connection != null) {
          pool.drop(connection, true);
        }
      }
    };
  }

  static DaemonConnection hold(DaemonConnection daemon, List<StorePath> paths) throws IOException {
    for (int start = 0; start < paths.size(); start += IN_FLIGHT) {
      int end = Math.min(start + IN_FLIGHT, paths.size());
      for (int i = start; i < end; i++) {
        daemon.ask(WorkerOp.ADD_TEMP_ROOT).path(paths.get(i));
      }
      for (int i = start; i < end; i++) {
        daemon.await().skip(1);
      }
    }
    return daemon;
  }

  /** The link points at the logical path, since the daemon counts no other target as a root. */
  @Override
  public void addPermanentRoot(Path given, StorePath path) {
    Path link = given.toAbsolutePath().normalize();
    if (!takesLinks()) {
      throw new StoreException("the store '" + store.uri() + "' cannot see a link on this machine");
    } else if (store.directory().contains(link.toString())) {
      throw new StoreException(
          "cannot create the garbage collector root '"
              + link
              + "': roots inside the store are forbidden");
    }
    try (TemporaryRoots roots = openTemporaryRoots()) {
      roots.add(List.of(path));
      Stores.pathInfo(store, path);
      if (transport.isLocal()) {
        replace(link, store.directory().print(path));
        addIndirectRoot(link);
      } else {
        // The other machine must see the link before it counts it, so that one makes it.
        pool.call(
            daemon -> {
              daemon.ask(WorkerOp.ADD_PERM_ROOT).path(path).bytes(PathCodec.toBytes(link));
              return daemon.await().word();
            });
      }
    } catch (IOException e) {
      throw StoreException.of("creating the root '" + link + "'", e);
    }
  }

  @Override
  public boolean takesLinks() {
    return transport.sharesFiles();
  }

  @Override
  public void addIndirectRoot(Path link) {
    pool.call(
        daemon -> {
          daemon.ask(WorkerOp.ADD_INDIRECT_ROOT).bytes(PathCodec.toBytes(link));
          return daemon.await().number();
        });
  }

  private void replace(Path link, String target) throws IOException {
    if (Files.exists(link, LinkOption.NOFOLLOW_LINKS) && !leadsToAStore(link)) {
      throw new StoreException("cannot create symlink '" + link + "'; already exists");
    }
    Path draft =
        Files.createDirectories(requireNonNull(link.getParent()))
            .resolve(".tmp-link-" + Long.toHexString(ThreadLocalRandom.current().nextLong()));
    PathCodec.createLink(draft, Bytes.utf8(target));
    try {
      Files.move(draft, link, StandardCopyOption.ATOMIC_MOVE);
    } finally {
      Files.deleteIfExists(draft);
    }
  }

  private boolean leadsToAStore(Path link) throws IOException {
    String target = Files.isSymbolicLink(link) ? PathCodec.readLink(link).toText() : "";
    String name = target.substring(target.lastIndexOf('/') + 1);
    return store.directory().tryParse(store.directory() + "/" + name).isPresent();
  }
}
