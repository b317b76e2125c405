package org.graupel.cli;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import com.sun.net.httpserver.HttpsConfigurator;
import com.sun.net.httpserver.HttpsServer;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyStore;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;

/**
 * A web server on loopback. It serves a folder with ETags and takes uploads, unless a test has
 * queued other answers.
 */
final class Server implements AutoCloseable {
  interface Answer {
    void give(HttpExchange exchange) throws Exception;
  }

  /** Each request's target and headers, on one line. */
  final List<String> requests = new CopyOnWriteArrayList<>();

  final Queue<Answer> answers = new ConcurrentLinkedQueue<>();
  private final ExecutorService threads = Executors.newCachedThreadPool();
  private final HttpServer server;
  private final Path folder;

  Server(Path folder) throws IOException {
    this(folder, HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0));
  }

  private Server(Path folder, HttpServer server) {
    this.folder = folder;
    this.server = server;
    server.setExecutor(threads);
    server.createContext(
        "/",
        exchange -> {
          try (exchange) {
            requests.add(exchange.getRequestURI() + " " + exchange.getRequestHeaders().entrySet());
            Objects.requireNonNullElse(answers.poll(), this::serve).give(exchange);
          } catch (Exception e) {
            throw new IOException(e);
          }
        });
    server.start();
  }

  /** Speaks TLS with the key in a PKCS 12 file whose password is "secret". */
  static Server secure(Path folder, Path keys) throws Exception {
    KeyManagerFactory managers = KeyManagerFactory.getInstance("PKIX");
    managers.init(
        KeyStore.getInstance(keys.toFile(), "secret".toCharArray()), "secret".toCharArray());
    SSLContext context = SSLContext.getInstance("TLS");
    context.init(managers.getKeyManagers(), null, null);
    HttpsServer server =
        HttpsServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    server.setHttpsConfigurator(new HttpsConfigurator(context));
    return new Server(folder, server);
  }

  static Answer status(int status, String... headers) {
    return exchange -> {
      for (int i = 0; i < headers.length; i += 2) {
        exchange.getResponseHeaders().add(headers[i], headers[i + 1]);
      }
      exchange.sendResponseHeaders(status, -1);
    };
  }

  void serve(HttpExchange exchange) throws Exception {
    Path file = folder.resolve(exchange.getRequestURI().getPath().substring(1));
    if (exchange.getRequestMethod().equals("PUT")) {
      Files.createDirectories(file.getParent());
      Files.write(file, exchange.getRequestBody().readAllBytes());
      status(201).give(exchange);
      return;
    } else if (!Files.isRegularFile(file)) {
      status(404).give(exchange);
      return;
    }
    byte[] contents = Files.readAllBytes(file);
    String tag = "\"" + Arrays.hashCode(contents) + "\"";
    exchange.getResponseHeaders().add("ETag", tag);
    if (tag.equals(exchange.getRequestHeaders().getFirst("If-None-Match"))) {
      status(304).give(exchange);
    } else {
      exchange.sendResponseHeaders(200, contents.length);
      exchange.getResponseBody().write(contents);
    }
  }

  int port() {
    return server.getAddress().getPort();
  }

  String url() {
    return "http://127.0.0.1:" + port();
  }

  @Override
  public void close() {
    server.stop(0);
    threads.shutdownNow();
  }
}
