package org.graupel.store.remote.daemon;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Consumer;
import org.graupel.store.BuildEvent;
import org.graupel.store.BuildException;
import org.graupel.store.BuildPlan;
import org.graupel.store.Bytes;
import org.graupel.store.Derivation;
import org.graupel.store.DerivedPath;
import org.graupel.store.NarSource;
import org.graupel.store.PathInfo;
import org.graupel.store.RealisedPath;
import org.graupel.store.RootStore;
import org.graupel.store.Store;
import org.graupel.store.StoreContext;
import org.graupel.store.StoreDirectory;
import org.graupel.store.StoreException;
import org.graupel.store.StoreObject;
import org.graupel.store.StorePath;
import org.graupel.store.StoreUri;
import org.graupel.store.Stores;
import org.graupel.store.internal.copy.ProgressStream;
import org.graupel.store.internal.protocol.BuildResult;
import org.graupel.store.internal.protocol.ServeProtocol;
import org.graupel.store.internal.settings.NixSettings;
import org.graupel.store.internal.spi.SelfBuildingStore;
import org.graupel.store.remote.daemon.transport.Transport;
import org.graupel.store.remote.util.UnpackedPathCache;
import org.jspecify.annotations.Nullable;

/**
 * The store behind {@code ssh://}, in the protocol of {@code nix-store --serve}. Requests take
 * turns on one connection, and each build has its own, since its log is that connection's standard
 * error.
 */
public final class LegacySshStore implements Store, RootStore, SelfBuildingStore {
  @FunctionalInterface
  private interface Exchange<T> {
    T run(ServeConnection server) throws IOException;
  }

  private final Transport transport;
  private final StoreDirectory directory;
  private final NixSettings settings;
  private final UnpackedPathCache unpacked = new UnpackedPathCache();
  private final ReentrantLock turn = new ReentrantLock();
  private final Set<ServeConnection> open = ConcurrentHashMap.newKeySet();

  /** The temporary roots, which a new connection takes over. Guarded by {@link #turn}. */
  private final Set<StorePath> rooted = new HashSet<>();

  private @Nullable ServeConnection shared;
  private volatile boolean closed;

  public LegacySshStore(StoreUri uri, StoreContext context, Transport transport) {
    this.transport = transport;
    this.directory = uri.directory();
    this.settings = new NixSettings(context.settings());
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
  public Optional<PathInfo> queryPathInfo(StorePath path) {
    return call(server -> server.query(path));
  }

  @Override
  public Path realPath(StorePath path) {
    return unpacked.filesOf(this, path);
  }

  /** The NAR goes to a file first, so that a slow reader does not hold the connection. */
  @Override
  public NarSource nar(StorePath path) {
    return () -> {
      PathInfo info = Stores.pathInfo(this, path);
      Path file = unpacked.newFile();
      call(
          server -> {
            server.ask(ServeProtocol.DUMP_STORE_PATH).path(path);
            return Files.copy(
                new ProgressStream(new DelimitedNar(server.await()), info, _ -> {}), file);
          });
      return Files.newInputStream(file, StandardOpenOption.DELETE_ON_CLOSE);
    };
  }

  @Override
  public void add(List<StoreObject> objects) {
    Set<StorePath> present =
        new HashSet<>(
            call(
                server ->
                    server.validAmong(
                        objects.stream().map(StoreObject::path).toList(), true, false)));
    for (StoreObject object : objects) {
      if (present.add(object.path())) {
        try (InputStream nar = object.nar().open()) {
          call(server -> send(server, object.info(), nar));
        } catch (IOException e) {
          throw StoreException.of(
              "sending '" + directory.print(object.path()) + "' to '" + uri() + "'", e);
        }
      }
    }
  }

  private long send(ServeConnection server, PathInfo info, InputStream nar) throws IOException {
    OutputStream out =
        server.ask(ServeProtocol.ADD_TO_STORE_NAR).path(info.path()).info(info).out();
    // The server reads just the stated size, so a NAR of another size would derail it.
    if (nar.transferTo(out) != info.narSize()) {
      throw new StoreException(
          "size mismatch sending path '" + directory.print(info.path()) + "' to '" + uri() + "'");
    }
    return server.await().number();
  }

  /** The protocol has no signature check: whoever may log in may add anything. */
  @Override
  public void addIfTrusted(List<StoreObject> objects) {
    add(objects);
  }

  @Override
  public boolean trustsUs() {
    return true;
  }

  @Override
  public void substitute(Collection<StorePath> paths) {
    call(server -> server.validAmong(paths, true, true));
  }

  /** The protocol cannot ask for a plan. */
  @Override
  public BuildPlan plan(List<? extends DerivedPath> paths) {
    return new BuildPlan(List.of(), List.of(), List.of(), 0, 0);
  }

  @Override
  public List<RealisedPath> realise(
      List<? extends DerivedPath> paths, boolean again, Consumer<BuildEvent> events) {
    if (again) {
      throw new StoreException("'" + uri() + "' cannot check builds; use ssh-ng:// for that");
    }
    List<RealisedPath> results = new ArrayList<>();
    for (DerivedPath request : paths) {
      if (request instanceof DerivedPath.Built built) {
        results.add(new RealisedPath(request, realise(built, events)));
      } else {
        StorePath path = ((DerivedPath.Opaque) request).path();
        substitute(List.of(path));
        Stores.pathInfo(this, path);
        results.add(new RealisedPath(request, Map.of()));
      }
    }
    return results;
  }

  private Map<String, StorePath> realise(DerivedPath.Built request, Consumer<BuildEvent> events) {
    Map<String, StorePath> outputs = Stores.outputs(this, this, request);
    if (outputs.isEmpty()) {
      throw new StoreException(
          "'"
              + uri()
              + "' cannot tell the paths of content-addressed outputs; use ssh-ng:// for that");
    }
    root(outputs.values());
    if (!outputs.values().stream().allMatch(this::isValid)) {
      build(
          request.derivation(),
          events,
          server -> {
            server
                .ask(ServeProtocol.BUILD_PATHS)
                .requests(List.of(new DerivedPath.Built(request.derivation(), outputs.keySet())));
            long status = server.awaitBuild(settings).number();
            if (status != 0) {
              String message = server.message();
              throw status < 100
                  ? new BuildResult(status, message, List.of()).failure(request.derivation())
                  : BuildResult.failure(request.derivation(), message, kindOf(status));
            }
            return status;
          });
    }
    return outputs;
  }

  /** Nix answers a request for paths with the exit status of {@code nix-build}. */
  private static BuildException.@Nullable Kind kindOf(long status) {
    return switch ((int) status) {
      case 100 -> BuildException.Kind.BUILDER_FAILED;
      case 101 -> BuildException.Kind.TIMED_OUT;
      case 102 -> BuildException.Kind.HASH_MISMATCH;
      default -> null;
    };
  }

  @Override
  public Map<String, StorePath> build(
      StorePath path, Derivation derivation, Set<StorePath> inputs, Consumer<BuildEvent> events) {
    return build(
        path,
        events,
        server -> {
          server.ask(ServeProtocol.BUILD_DERIVATION).path(path).derivation(derivation, inputs);
          BuildResult result = BuildResult.read(server.awaitBuild(settings), false);
          if (!result.isSuccess()) {
            throw result.failure(path);
          }
          Map<String, StorePath> outputs =
              derivation.knownOutputs().isEmpty() ? result.paths() : derivation.knownOutputs();
          root(outputs.values());
          return outputs;
        });
  }

  private <T> T build(StorePath path, Consumer<BuildEvent> events, Exchange<T> exchange) {
    ServeConnection server = connect();
    ByteArrayOutputStream line = new ByteArrayOutputStream();
    server.link.onErrorOutput(
        bytes -> {
          for (byte b : bytes) {
            if (b != '\n') {
              line.write(b);
            }
            if (b == '\n' || line.size() >= 1 << 16) {
              events.accept(
                  new BuildEvent.LogLine(path, Bytes.unsafeWrap(line.toByteArray()).toText()));
              line.reset();
            }
          }
        });
    events.accept(new BuildEvent.Started(path, uri()));
    T result = run(server, exchange);
    // Closing waits for the rest of the log.
    drop(server, true);
    events.accept(new BuildEvent.Finished(path));
    return result;
  }

  /** The server keeps roots until the store is closed. */
  @Override
  public TemporaryRoots openTemporaryRoots() {
    return new TemporaryRoots() {
      @Override
      public void add(Collection<StorePath> paths) {
        root(paths);
      }

      @Override
      public void close() {}
    };
  }

  private void root(Collection<StorePath> paths) {
    call(
        server -> {
          rooted.addAll(paths);
          return server.validAmong(paths, true, false);
        });
  }

  @Override
  public void addPermanentRoot(Path link, StorePath path) {
    throw new StoreException("the store '" + uri() + "' cannot see a link on this machine");
  }

  @Override
  public boolean takesLinks() {
    return false;
  }

  private <T> T call(Exchange<T> exchange) {
    try {
      turn.lockInterruptibly();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new StoreException("interrupted while waiting for '" + uri() + "'", e);
    }
    try {
      if (shared == null || !open.contains(shared)) {
        shared = connect();
        run(shared, server -> server.validAmong(rooted, true, false));
      }
      return run(shared, exchange);
    } finally {
      turn.unlock();
    }
  }

  private ServeConnection connect() {
    try {
      ServeConnection server = new ServeConnection(transport.open(), directory);
      open.add(server);
      return run(
          server,
          _ -> {
            if (closed) {
              throw new StoreException("the store '" + uri() + "' is closed");
            }
            return server.greet();
          });
    } catch (IOException e) {
      throw StoreException.of("cannot connect to '" + uri() + "'", e);
    }
  }

  /** The protocol has no errors: the server prints one, and exits. */
  private <T> T run(ServeConnection server, Exchange<T> exchange) {
    try {
      return exchange.run(server);
    } catch (IOException e) {
      String words = server.link.failureDetails();
      drop(server, false);
      throw ConnectionPool.failure(uri(), e, words);
    } catch (RuntimeException | Error e) {
      drop(server, e instanceof BuildException);
      throw e;
    }
  }

  private void drop(ServeConnection server, boolean gently) {
    if (open.remove(server)) {
      server.link.close(gently);
    }
  }

  @Override
  public void close() {
    closed = true;
    try (unpacked) {
      open.forEach(server -> drop(server, !turn.isLocked()));
      transport.close();
    }
  }
}
