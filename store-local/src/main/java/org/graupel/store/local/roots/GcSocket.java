package org.graupel.store.local.roots;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.util.concurrent.Uninterruptibles;
import java.io.BufferedReader;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.OutputStream;
import java.net.StandardProtocolFamily;
import java.net.UnixDomainSocketAddress;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.graupel.store.StorePath;
import org.graupel.store.local.fs.Libc;
import org.graupel.store.local.fs.StoreFileSystem;
import org.graupel.store.local.fs.StoreLayout;

/**
 * The server and client of Nix's {@code gc-socket}, through which a running collector learns of new
 * temporary roots. A client sends a path as a line, and may use the path once it has read the
 * answer "1".
 */
public final class GcSocket implements Closeable {
  private final StoreLayout layout;
  private final StoreFileSystem.RootListener listener;
  private final ServerSocketChannel server;
  private final Map<SocketChannel, Thread> clients = new ConcurrentHashMap<>();
  private final Thread acceptor = thread(this::accept);

  private GcSocket(
      StoreLayout layout, StoreFileSystem.RootListener listener, ServerSocketChannel server) {
    this.layout = layout;
    this.listener = listener;
    this.server = server;
  }

  /** Starts to serve. The caller holds the collector's lock. */
  public static GcSocket serve(StoreLayout layout, StoreFileSystem.RootListener listener)
      throws IOException {
    Path file = layout.collectorSocket();
    Files.createDirectories(layout.collectorSocketFolder());
    Files.deleteIfExists(file);
    ServerSocketChannel server = ServerSocketChannel.open(StandardProtocolFamily.UNIX);
    try (Libc.Descriptor folder = Libc.openExisting(layout.collectorSocketFolder())) {
      server.bind(address(file, folder));
      Files.setPosixFilePermissions(file, PosixFilePermissions.fromString("rw-rw-rw-"));
    } catch (IOException e) {
      server.close();
      throw e;
    }
    GcSocket socket = new GcSocket(layout, listener, server);
    socket.acceptor.start();
    return socket;
  }

  /** Tells the running collector, ours or Nix's. False if none answers. */
  public static boolean tell(StoreLayout layout, List<StorePath> paths) {
    try (Libc.Descriptor folder = Libc.openExisting(layout.collectorSocketFolder());
        SocketChannel socket = SocketChannel.open(address(layout.collectorSocket(), folder));
        OutputStream out = Channels.newOutputStream(socket);
        InputStream in = Channels.newInputStream(socket)) {
      for (StorePath path : paths) {
        out.write((layout.directory().print(path) + "\n").getBytes(UTF_8));
        if (in.read() != '1') {
          return false;
        }
      }
      return true;
    } catch (IOException e) {
      return false;
    }
  }

  /**
   * A Unix socket's address is limited to about 100 bytes, so a longer one is reached through a
   * descriptor of its directory.
   */
  private static UnixDomainSocketAddress address(Path file, Libc.Descriptor folder) {
    boolean fits = file.toUri().getRawPath().length() < 100;
    return UnixDomainSocketAddress.of(fits ? file : folder.alias().resolve(file.getFileName()));
  }

  private static Thread thread(Runnable task) {
    return Thread.ofPlatform().name("graupel-gc-socket").daemon().unstarted(task);
  }

  private void accept() {
    try (server) {
      while (true) {
        SocketChannel client = server.accept();
        clients.values().removeIf(thread -> !thread.isAlive());
        Thread thread = thread(() -> answer(client));
        clients.put(client, thread);
        thread.start();
      }
    } catch (IOException _) {
      // Clients that are refused wait for the collector's lock instead.
    }
  }

  private void answer(SocketChannel client) {
    try (BufferedReader lines =
        new BufferedReader(new InputStreamReader(Channels.newInputStream(client), UTF_8))) {
      for (String line = lines.readLine(); line != null; line = lines.readLine()) {
        StorePath path = layout.directory().tryParse(line).orElse(null);
        if (path != null) {
          listener.protect(path);
        }
        client.write(ByteBuffer.wrap(new byte[] {'1'}));
      }
    } catch (IOException | InterruptedException _) {
      // A client that gets no answer retries.
    }
  }

  @Override
  public void close() throws IOException {
    server.close();
    Uninterruptibles.joinUninterruptibly(acceptor);
    // An interrupt closes the channel that the thread reads.
    clients.values().forEach(Thread::interrupt);
    clients.values().forEach(Uninterruptibles::joinUninterruptibly);
    Files.deleteIfExists(layout.collectorSocket());
  }
}
