package org.graupel.store.remote;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.graupel.store.Store;
import org.graupel.store.StoreContext;
import org.graupel.store.StoreUri;
import org.graupel.store.Stores;
import org.graupel.store.testkit.StoreContract;
import org.junit.jupiter.api.AfterEach;

class HttpCacheTest extends StoreContract {
  private final Map<String, byte[]> files = new ConcurrentHashMap<>();
  private HttpServer server;

  @Override
  protected Store openStore(Path folder) throws IOException {
    // Or each reply waits 40 ms for an acknowledgement.
    System.setProperty("sun.net.httpserver.nodelay", "true");
    server = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    server.createContext("/", this::answer);
    server.start();
    return Stores.open(
        StoreUri.parse(
            "http://127.0.0.1:" + server.getAddress().getPort() + "/cache?compression=zstd"),
        new StoreContext(Map.of(), Map.of("XDG_CACHE_HOME", folder.toString()), _ -> {}));
  }

  private void answer(HttpExchange exchange) throws IOException {
    try (exchange) {
      String name = exchange.getRequestURI().getPath();
      byte[] contents = files.get(name);
      if (exchange.getRequestMethod().equals("PUT")) {
        files.put(name, exchange.getRequestBody().readAllBytes());
        exchange.sendResponseHeaders(201, -1);
      } else if (contents == null) {
        exchange.sendResponseHeaders(404, -1);
      } else {
        exchange.sendResponseHeaders(200, contents.length);
        exchange.getResponseBody().write(contents);
      }
    }
  }

  @AfterEach
  void stopServer() {
    server.stop(0);
  }
}
