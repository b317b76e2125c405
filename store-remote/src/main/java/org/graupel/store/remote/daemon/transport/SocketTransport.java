package org.graupel.store.remote.daemon.transport;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.UnixDomainSocketAddress;
import java.nio.channels.Channels;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.nio.channels.SocketChannel;
import java.util.Map;
import org.graupel.store.StoreContext;
import org.graupel.store.StoreException;
import org.graupel.store.StoreUri;

/** A daemon behind a Unix socket. */
public final class SocketTransport implements Transport {
  private static final long FAREWELL_MILLIS = 2000;

  private final String uri;
  private final String socket;

  public SocketTransport(StoreUri uri, StoreContext context) {
    Map<String, String> environment = context.environment();
    String usual =
        environment.getOrDefault(
            "NIX_DAEMON_SOCKET_PATH",
            environment.getOrDefault("NIX_STATE_DIR", "/nix/var/nix") + "/daemon-socket/socket");
    this.uri = uri.location().isEmpty() ? "daemon" : "unix://" + uri.location();
    this.socket = uri.location().isEmpty() ? usual : uri.location();
  }

  @Override
  public String uri() {
    return uri;
  }

  @Override
  public boolean isLocal() {
    return true;
  }

  @Override
  public Channel open() {
    try {
      SocketChannel channel = SocketChannel.open(UnixDomainSocketAddress.of(socket));
      return new Socket(
          channel, Channels.newInputStream(channel), Channels.newOutputStream(channel));
    } catch (IOException e) {
      throw StoreException.of("cannot connect to socket at '" + socket + "'", e);
    }
  }

  private record Socket(SocketChannel channel, InputStream in, OutputStream out)
      implements Channel {
    @Override
    public void close(boolean gently) {
      try (channel) {
        if (gently) {
          channel.shutdownOutput();
          try (Selector selector = Selector.open()) {
            channel.configureBlocking(false).register(selector, SelectionKey.OP_READ);
            selector.select(FAREWELL_MILLIS);
          }
        }
      } catch (IOException e) {
        // The daemon has closed the connection first.
      }
    }

    @Override
    public String failureDetails() {
      return "";
    }
  }
}
