package org.graupel.fetchers.git;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermission;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.graupel.store.Input;
import org.graupel.store.StoreException;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Assumptions;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Repositories that the real {@code git lfs} has filled, and a server for their objects. */
class LfsTest {
  private GitFixture user;
  private HttpServer server;
  private Input input;
  private volatile String tampering = "";

  @BeforeEach
  void open(@TempDir Path folder) throws Exception {
    user = new GitFixture(folder);
    Assumptions.assumeTrue(
        !user.shell("command -v git-lfs || true").isEmpty(), "git-lfs is not installed");
    server = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    server.createContext("/", this::serve);
    server.start();
    String rev =
        user.shell(
            """
        git init -q repo && cd repo && git lfs install --local >/dev/null
        echo early >early.bin && git add . && git commit -qm early
        echo '*.bin filter=lfs -text' >.gitattributes
        mkdir sub && echo large | tee one.bin >sub/copy.bin && echo tool >tool.bin && chmod +x tool.bin
        git add .gitattributes one.bin sub tool.bin && git commit -qm large
        git remote add origin %s/repo && git rev-parse HEAD
        """
                .formatted(url()));
    input = Input.of("git").with("url", "file://" + user.home + "/repo").with("rev", rev);
  }

  @AfterEach
  void close() {
    if (server != null) {
      server.stop(0);
    }
    user.close();
  }

  private String url() {
    return "http://127.0.0.1:" + server.getAddress().getPort();
  }

  private void serve(HttpExchange exchange) throws IOException {
    try (exchange) {
      String path = exchange.getRequestURI().getPath();
      byte[] reply;
      if (path.equals("/repo.git/info/lfs/objects/batch")
          && exchange.getRequestMethod().equals("POST")) {
        reply =
            Pattern.compile("[0-9a-f]{64}")
                .matcher(new String(exchange.getRequestBody().readAllBytes(), UTF_8))
                .results()
                .map(oid -> "{\"oid\":\"%s\",%s}".formatted(oid.group(), offer(oid.group())))
                .collect(Collectors.joining(",", "{\"objects\":[", "]}"))
                .getBytes(UTF_8);
      } else if ("token".equals(exchange.getRequestHeaders().getFirst("Authorization"))) {
        reply =
            tampering.equals("contents")
                ? "other\n".getBytes(UTF_8)
                : Files.readAllBytes(user.home.resolve("objects" + path));
      } else {
        exchange.sendResponseHeaders(403, -1);
        return;
      }
      exchange.sendResponseHeaders(200, reply.length);
      exchange.getResponseBody().write(reply);
    }
  }

  private String offer(String oid) {
    return tampering.equals("gone")
        ? "\"error\":{\"code\":410,\"message\":\"it was removed\"}"
        : "\"actions\":{\"download\":{\"href\":\"%s/%s/%s/%s\",\"header\":{\"Authorization\":\"token\"}}}"
            .formatted(
                tampering.equals("file") ? "file://" + user.home + "/objects" : url(),
                oid.substring(0, 2),
                oid.substring(2, 4),
                oid);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void pointersBecomeTheirFilesOnlyOnRequest(boolean onServer) throws Exception {
    user.shell(onServer ? "mv repo/.git/lfs/objects ." : "git -C repo remote remove origin");
    assertThat(user.store.realPath(user.fetch(input).path()).resolve("one.bin"))
        .content()
        .startsWith("version https://git-lfs");
    Path tree = user.store.realPath(user.fetch(input.with("lfs", true)).path());
    assertThat(tree.resolve("one.bin")).hasContent("large");
    assertThat(tree.resolve("sub/copy.bin")).hasContent("large");
    assertThat(tree.resolve("early.bin")).hasContent("early");
    assertThat(Files.getPosixFilePermissions(tree.resolve("tool.bin")))
        .contains(PosixFilePermission.OWNER_EXECUTE);
    assertThat(user.warnings).singleElement().asString().contains("'early.bin'");
  }

  @ParameterizedTest
  @CsvSource({
    "contents, sent other contents",
    "gone, it was removed",
    "file, needs an HTTP server"
  })
  void aServerThatDoesNotDeliverTheObjectIsAnError(String fault, String phrase) throws Exception {
    user.shell("mv repo/.git/lfs/objects .");
    tampering = fault;
    assertThatThrownBy(() -> user.fetch(input.with("lfs", true)))
        .isInstanceOf(StoreException.class)
        .hasMessageContaining(phrase);
  }
}
