package org.graupel.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.graupel.api.Configuration;
import org.graupel.api.Evaluation;
import org.graupel.api.Graupel;
import org.graupel.store.Store;
import org.graupel.store.Stores;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A cache that only {@code allowed-uris} grants cannot send {@code fetchClosure} elsewhere. */
class ConfinedCacheTest {
  @ParameterizedTest
  @ValueSource(strings = {"/other/a", "/open/../other", "/open/%2e%2e%2fother"})
  void aRedirectOutOfTheCacheIsNotFollowed(String target) throws IOException {
    List<String> asked = new CopyOnWriteArrayList<>();
    HttpServer server =
        HttpServer.create(new InetSocketAddress(InetAddress.ofLiteral("127.0.0.1"), 0), 0);
    server.createContext(
        "/",
        exchange -> {
          asked.add(exchange.getRequestURI().toString());
          exchange.getResponseHeaders().add("Location", target);
          exchange.sendResponseHeaders(302, -1);
          exchange.close();
        });
    server.start();
    String cache = "http://127.0.0.1:" + server.getAddress().getPort() + "/open";
    Configuration configuration =
        Configuration.safe().toBuilder()
            .setting("allowed-uris", cache)
            .setting("experimental-features", "fetch-closure")
            .build();
    try (Store store = Stores.open("memory://");
        Graupel nix = Graupel.open(store, configuration);
        Evaluation evaluation = nix.evaluation()) {
      String code =
          "fromStore: builtins.fetchClosure { inherit fromStore; fromPath = \"/nix/store/%s-a\"; }"
              .formatted("0".repeat(32));
      assertThatThrownBy(() -> evaluation.expression(code).call(cache).asString())
          .hasMessageContaining("is outside the binary cache");
      assertThat(asked).containsExactly("/open/nix-cache-info");
    } finally {
      server.stop(0);
    }
  }
}
