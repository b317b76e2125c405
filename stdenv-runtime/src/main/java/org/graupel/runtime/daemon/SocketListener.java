package org.graupel.runtime.daemon;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.StandardProtocolFamily;
import java.net.UnixDomainSocketAddress;
import java.nio.channels.Channels;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.Semaphore;
import java.util.function.Consumer;
import jdk.net.ExtendedSocketOptions;
import jdk.net.UnixDomainPrincipal;
import org.graupel.runtime.util.JoinableThreadFactory;
import org.graupel.store.Nar;
import org.graupel.store.StoreException;
import org.graupel.store.internal.util.FileTrees;

/** Takes connections on a Unix socket, and gives each a thread. Thread-safe. */
public final class SocketListener implements AutoCloseable {
  /** Further clients wait until one leaves. */
  private static final int MAX_CLIENTS = 1024;

  private static final long RETRY_MILLIS = 100;

  /** Serves one client until it hangs up. */
  @FunctionalInterface
  public interface Handler {
    void serve(InputStream in, OutputStream out, boolean trusted)
        throws IOException, InterruptedException;
  }

  private final Path socket;
  private final ServerSocketChannel server;
  private final PeerPolicy peers;
  private final Handler handler;
  private final Consumer<String> warnings;
  private final Semaphore room = new Semaphore(MAX_CLIENTS);
  private final JoinableThreadFactory threads = new JoinableThreadFactory("graupel-daemon-");
  private final ExecutorService clients = Executors.newThreadPerTaskExecutor(threads);

  /** Returns once clients can connect. */
  public SocketListener(Path socket, PeerPolicy peers, Handler handler, Consumer<String> warnings) {
    this.socket = socket.toAbsolutePath();
    this.peers = peers;
    this.handler = handler;
    this.warnings = warnings;
    try {
      this.server = bind(this.socket, peers.admitsOthers());
    } catch (IOException e) {
      throw StoreException.of("cannot listen on '" + socket + "'", e);
    }
    clients.execute(this::acceptAll);
  }

  private static ServerSocketChannel bind(Path socket, boolean open) throws IOException {
    Files.createDirectories(requireNonNull(socket.getParent()));
    if (FileTrees.typeIfAny(socket) == Nar.FileType.OTHER && !answers(socket)) {
      Files.delete(socket); // A server that was killed has left it.
    }
    ServerSocketChannel server = ServerSocketChannel.open(StandardProtocolFamily.UNIX);
    try {
      server.bind(UnixDomainSocketAddress.of(socket), MAX_CLIENTS);
      Files.setPosixFilePermissions(
          socket, PosixFilePermissions.fromString(open ? "rw-rw-rw-" : "rw-------"));
      return server;
    } catch (IOException e) {
      server.close();
      throw e;
    }
  }

  private static boolean answers(Path socket) {
    try (var _ = SocketChannel.open(UnixDomainSocketAddress.of(socket))) {
      return true;
    } catch (IOException e) {
      return false;
    }
  }

  private void acceptAll() {
    try {
      while (server.isOpen()) {
        room.acquire();
        try {
          start(server.accept());
        } catch (IOException e) {
          // Such as too many open files, which may pass.
          room.release();
          Thread.sleep(RETRY_MILLIS);
        }
      }
    } catch (InterruptedException e) {
      // The listener is being closed.
    }
  }

  private void start(SocketChannel channel) throws IOException {
    try {
      clients.execute(() -> serve(channel));
    } catch (RejectedExecutionException e) {
      channel.close();
    }
  }

  private void serve(SocketChannel channel) {
    try (channel) {
      UnixDomainPrincipal peer = channel.getOption(ExtendedSocketOptions.SO_PEERCRED);
      if (!peers.allows(peer)) {
        warnings.accept(
            "user '" + peer.user().getName() + "' is not allowed to connect; see 'allowed-users'");
        return;
      }
      handler.serve(
          Channels.newInputStream(channel), Channels.newOutputStream(channel), peers.trusts(peer));
    } catch (IOException | InterruptedException | RuntimeException e) {
      if (server.isOpen()) {
        warnings.accept("a connection to '" + socket + "' has failed: " + e.getMessage());
      }
    } finally {
      room.release();
    }
  }

  /** Ends all connections with their builds, waits for that, and deletes the socket. */
  @Override
  public void close() {
    try {
      server.close();
      Files.deleteIfExists(socket);
    } catch (IOException e) {
      throw StoreException.of("closing '" + socket + "'", e);
    } finally {
      clients.shutdownNow();
      threads.join();
    }
  }
}
