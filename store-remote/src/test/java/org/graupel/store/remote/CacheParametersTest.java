package org.graupel.store.remote;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.sun.net.httpserver.HttpServer;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.zip.GZIPInputStream;
import org.graupel.store.Bytes;
import org.graupel.store.Store;
import org.graupel.store.StoreException;
import org.graupel.store.StorePath;
import org.graupel.store.Stores;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@Timeout(60)
class CacheParametersTest {
  @Test
  void narinfoCompressionSetsTheContentEncodingOfUploads() throws IOException {
    Map<String, byte[]> gzipped = new ConcurrentHashMap<>();
    HttpServer server =
        HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    server.createContext(
        "/",
        exchange -> {
          try (exchange) {
            byte[] body = exchange.getRequestBody().readAllBytes();
            if ("gzip".equals(exchange.getRequestHeaders().getFirst("Content-Encoding"))) {
              gzipped.put(exchange.getRequestURI().getPath(), body);
            }
            exchange.sendResponseHeaders(exchange.getRequestMethod().equals("PUT") ? 201 : 404, -1);
          }
        });
    server.start();
    try (Store cache =
        Stores.open(
            "http://127.0.0.1:" + server.getAddress().getPort() + "?narinfo-compression=gzip")) {
      StorePath path = Stores.addText(cache, "a", Bytes.utf8("a"), Set.of());

      String name = "/" + path.hashPart() + ".narinfo";
      assertThat(gzipped).containsOnlyKeys(name);
      try (InputStream text = new GZIPInputStream(new ByteArrayInputStream(gzipped.get(name)))) {
        assertThat(new String(text.readAllBytes(), UTF_8))
            .startsWith("StorePath: /nix/store/" + path + "\n");
      }
    } finally {
      server.stop(0);
    }
  }

  @Test
  void aCacheOfAnotherStoreDirectoryIsRefused(@TempDir Path folder) throws IOException {
    Files.writeString(folder.resolve("nix-cache-info"), "StoreDir: /gnu/store\n");
    try (Store cache = Stores.open("file://" + folder)) {
      assertThatThrownBy(() -> Stores.addText(cache, "a", Bytes.EMPTY, Set.of()))
          .isInstanceOf(StoreException.class)
          .hasMessageContaining("the store directory '/gnu/store', not '/nix/store'");
    }
  }

  @ParameterizedTest
  @CsvSource({
    "https://, must name a host",
    "https://127.0.0.1?tls-certificate=%00, must name files"
  })
  void aMalformedUriIsRefusedWhenItIsOpened(String uri, String phrase) {
    assertThatThrownBy(() -> Stores.open(uri))
        .isInstanceOf(StoreException.class)
        .hasMessageContaining(phrase);
  }
}
