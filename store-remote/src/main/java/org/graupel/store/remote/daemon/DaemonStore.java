package org.graupel.store.remote.daemon;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.graupel.store.NarSource;
import org.graupel.store.PathInfo;
import org.graupel.store.QueryStore;
import org.graupel.store.Store;
import org.graupel.store.StoreContext;
import org.graupel.store.StoreDirectory;
import org.graupel.store.StoreException;
import org.graupel.store.StoreObject;
import org.graupel.store.StorePath;
import org.graupel.store.StoreUri;
import org.graupel.store.Stores;
import org.graupel.store.internal.protocol.ProtocolWriter;
import org.graupel.store.internal.protocol.WorkerOp;
import org.graupel.store.internal.spi.SignatureStore;
import org.graupel.store.remote.daemon.transport.Transport;
import org.graupel.store.remote.util.UnpackedPathCache;

/** The store of a Nix daemon. */
public final class DaemonStore implements Store, QueryStore, SignatureStore {
  private final Transport transport;
  private final StoreDirectory directory;
  private final Path objects;
  private final ConnectionPool pool;
  private final UnpackedPathCache unpacked = new UnpackedPathCache();
  private final List<Object> capabilities;

  public DaemonStore(StoreUri uri, StoreContext context, Transport transport) {
    this.transport = transport;
    directory = uri.directory();
    String root = uri.parameters().get("root");
    objects =
        Path.of(
            uri.parameters()
                .getOrDefault("real", root == null ? directory.path() : root + "/nix/store"));
    pool = new ConnectionPool(transport, uri, context);
    capabilities =
        List.of(
            this,
            new DaemonBuilds(this, pool),
            new DaemonRealisations(pool),
            new DaemonRoots(this, pool, transport),
            new DaemonGc(directory, pool));
  }

  @Override
  public String uri() {
    return transport.uri();
  }

  @Override
  public StoreDirectory directory() {
    return directory;
  }

  @Override
  public <T> Optional<T> capability(Class<T> type) {
    return capabilities.stream().filter(type::isInstance).map(type::cast).findFirst();
  }

  @Override
  public Optional<PathInfo> queryPathInfo(StorePath path) {
    return pool.call(
        daemon -> {
          daemon.ask(WorkerOp.QUERY_PATH_INFO).path(path);
          return daemon.await().number() == 0 ? Optional.empty() : Optional.of(daemon.info(path));
        });
  }

  Set<StorePath> validAmong(Collection<StorePath> paths, boolean substitute) {
    return pool.call(
        daemon -> {
          daemon.ask(WorkerOp.QUERY_VALID_PATHS).paths(paths).flag(substitute);
          return daemon.await().paths();
        });
  }

  /** The daemon's own files if they can be seen from here, and otherwise a copy. */
  @Override
  public Path realPath(StorePath path) {
    Path files = objects.resolve(path.toString());
    return transport.sharesFiles() && Files.exists(files, LinkOption.NOFOLLOW_LINKS)
        ? files
        : unpacked.filesOf(this, path);
  }

  @Override
  public NarSource nar(StorePath path) {
    return () -> {
      // Check first: a daemon that is asked for the NAR of an invalid path just closes the
      // connection.
      Stores.pathInfo(this, path);
      return pool.run(
          pool.take(),
          daemon -> {
            daemon.ask(WorkerOp.NAR_FROM_PATH).path(path);
            return new DaemonNar(pool, daemon.await());
          });
    };
  }

  @Override
  public void add(List<StoreObject> objects) {
    add(objects, false);
  }

  /** For an untrusted user, the daemon checks signatures whatever {@code checkSignatures} says. */
  void add(List<StoreObject> offered, boolean checkSignatures) {
    Set<StorePath> present =
        new HashSet<>(validAmong(offered.stream().map(StoreObject::path).toList(), false));
    List<StoreObject> missing =
        offered.stream().filter(object -> present.add(object.path())).toList();
    if (missing.isEmpty()) {
      return;
    }
    pool.call(
        daemon -> {
          OutputStream frames =
              daemon
                  .ask(WorkerOp.ADD_MULTIPLE_TO_STORE)
                  .flag(false)
                  .flag(!checkSignatures)
                  .frames();
          ProtocolWriter batch = new ProtocolWriter(frames, directory).number(missing.size());
          for (StoreObject object : missing) {
            batch.path(object.path()).info(object.info());
            send(object, frames);
          }
          frames.close();
          return daemon.await();
        });
  }

  private void send(StoreObject object, OutputStream frames) {
    try {
      object.nar().writeTo(frames);
    } catch (IOException e) {
      throw StoreException.of(
          "sending '" + directory.print(object.path()) + "' to '" + uri() + "'", e);
    }
  }

  @Override
  public void addSignatures(StorePath path, Set<String> signatures) {
    pool.call(
        daemon -> {
          daemon.ask(WorkerOp.ADD_SIGNATURES).path(path).texts(signatures);
          return daemon.await().number();
        });
  }

  @Override
  public Set<StorePath> validPaths() {
    return pool.call(
        daemon -> {
          daemon.ask(WorkerOp.QUERY_ALL_VALID_PATHS);
          return daemon.await().paths();
        });
  }

  @Override
  public Set<StorePath> referrers(StorePath path) {
    return related(WorkerOp.QUERY_REFERRERS, path);
  }

  @Override
  public Set<StorePath> validDerivers(StorePath path) {
    return related(WorkerOp.QUERY_VALID_DERIVERS, path);
  }

  private Set<StorePath> related(WorkerOp operation, StorePath path) {
    return pool.call(
        daemon -> {
          daemon.ask(operation).path(path);
          return daemon.await().paths();
        });
  }

  @Override
  public Optional<StorePath> pathFromHashPart(String hashPart) {
    return pool.call(
        daemon -> {
          daemon.ask(WorkerOp.QUERY_PATH_FROM_HASH_PART).text(hashPart);
          return daemon.await().optionalPath();
        });
  }

  @Override
  public void close() {
    try (unpacked) {
      pool.close();
    }
  }
}
