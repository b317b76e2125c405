package org.graupel.fetchers.git;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpsConfigurator;
import com.sun.net.httpserver.HttpsServer;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.file.Path;
import java.security.KeyStore;
import java.util.Base64;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicInteger;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;

/**
 * Serves a home's repositories on loopback, over HTTPS with the private {@code cert.pem} and a
 * login. It also has a proxy that wants a password, and leads every tunnel to this server.
 */
final class GitServer implements AutoCloseable {
  /** Shell code, to show that it stays text. */
  static final String PASSWORD = "s3cret$(id);'";

  final AtomicInteger tunnels = new AtomicInteger();
  private final Path root;
  private final HttpsServer server;
  private final ServerSocket proxy = new ServerSocket(0, 9, InetAddress.getLoopbackAddress());

  GitServer(GitFixture user) throws Exception {
    root = user.home;
    user.shell(
        """
        k() { '%s/bin/keytool' -keystore keys.p12 -storepass changeit -alias a "$@"; }
        k -genkeypair -keyalg EC -dname CN=localhost -ext san=dns:localhost
        k -exportcert -rfc -file cert.pem
        """
            .formatted(System.getProperty("java.home")));
    char[] password = "changeit".toCharArray();
    KeyManagerFactory keys = KeyManagerFactory.getInstance("PKIX");
    keys.init(KeyStore.getInstance(root.resolve("keys.p12").toFile(), password), password);
    SSLContext tls = SSLContext.getInstance("TLS");
    tls.init(keys.getKeyManagers(), null, null);
    server = HttpsServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    server.setHttpsConfigurator(new HttpsConfigurator(tls));
    server.createContext("/", this::serve);
    server.start();
    Thread.startVirtualThread(this::acceptTunnels);
  }

  String url() {
    return "https://localhost:" + server.getAddress().getPort() + "/repo/.git";
  }

  String proxyUrl() {
    return "http://proxy:pass@127.0.0.1:" + proxy.getLocalPort();
  }

  static String basic(String login) {
    return "Basic " + Base64.getEncoder().encodeToString(login.getBytes(ISO_8859_1));
  }

  private void serve(HttpExchange exchange) throws IOException {
    try (exchange) {
      if (!header(exchange, "Authorization").equals(basic("user:" + PASSWORD))) {
        exchange.getResponseHeaders().add("WWW-Authenticate", "Basic realm=\"test\"");
        exchange.sendResponseHeaders(401, -1);
        return;
      }
      ProcessBuilder backend = new ProcessBuilder("git", "http-backend");
      backend
          .environment()
          .putAll(
              Map.of(
                  "GIT_PROJECT_ROOT", root.toString(),
                  "GIT_HTTP_EXPORT_ALL", "1",
                  "PATH_INFO", exchange.getRequestURI().getPath(),
                  "QUERY_STRING", Objects.toString(exchange.getRequestURI().getQuery(), ""),
                  "REQUEST_METHOD", exchange.getRequestMethod(),
                  "CONTENT_TYPE", header(exchange, "Content-Type"),
                  "GIT_PROTOCOL", header(exchange, "Git-Protocol"),
                  "HTTP_CONTENT_ENCODING", header(exchange, "Content-Encoding")));
      Process process = backend.start();
      try (var request = process.getOutputStream()) {
        exchange.getRequestBody().transferTo(request);
      }
      String head = readHead(process.getInputStream());
      head.strip()
          .lines()
          .map(line -> line.split(": ", 2))
          .forEach(pair -> exchange.getResponseHeaders().add(pair[0], pair[1]));
      exchange.sendResponseHeaders(head.contains("Status: 404") ? 404 : 200, 0);
      process.getInputStream().transferTo(exchange.getResponseBody());
    }
  }

  private static String header(HttpExchange exchange, String name) {
    return Objects.toString(exchange.getRequestHeaders().getFirst(name), "");
  }

  private static String readHead(InputStream in) throws IOException {
    StringBuilder head = new StringBuilder();
    while (head.indexOf("\r\n\r\n") < 0) {
      int c = in.read();
      if (c < 0) {
        throw new IOException("the head ends early");
      }
      head.append((char) c);
    }
    return head.toString();
  }

  private void acceptTunnels() {
    try {
      while (true) {
        Socket client = proxy.accept();
        Thread.startVirtualThread(() -> tunnel(client));
      }
    } catch (IOException e) {
      // The proxy is closed.
    }
  }

  private void tunnel(Socket client) {
    try (client) {
      while (!readHead(client.getInputStream()).contains(basic("proxy:pass"))) {
        say(client, "407 No\r\nProxy-Authenticate: Basic realm=\"test\"\r\nContent-Length: 0");
      }
      tunnels.incrementAndGet();
      try (Socket inner =
          new Socket(InetAddress.getLoopbackAddress(), server.getAddress().getPort())) {
        say(client, "200 OK");
        Thread.startVirtualThread(() -> copy(inner, client));
        copy(client, inner);
      }
    } catch (IOException e) {
      // The client has gone.
    }
  }

  private static void say(Socket client, String head) throws IOException {
    client.getOutputStream().write(("HTTP/1.1 " + head + "\r\n\r\n").getBytes(ISO_8859_1));
  }

  private static void copy(Socket from, Socket to) {
    try {
      from.getInputStream().transferTo(to.getOutputStream());
      to.shutdownOutput();
    } catch (IOException e) {
      // One side has gone.
    }
  }

  @Override
  public void close() throws IOException {
    server.stop(0);
    proxy.close();
  }
}
