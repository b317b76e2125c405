package org.graupel.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Base64;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

@Timeout(60)
class DownloadsTest {
  private Session session;
  private Server server;

  @BeforeEach
  void open(@TempDir Path folder) throws IOException {
    session = new Session(folder);
    server = new Server(session.folder);
    Files.writeString(session.folder.resolve("file"), "one");
  }

  @AfterEach
  void stop() {
    server.close();
  }

  private Session.Result read(String url, String flags) {
    return session.run(
        "nix-instantiate --eval --raw "
            + flags
            + " -E 'builtins.readFile (builtins.fetchurl \""
            + url
            + "/file\")'");
  }

  @Test
  void aDownloadIsKeptForItsTimeAndThenCheckedByItsTag() throws IOException {
    read(server.url(), "").success();
    assertThat(read(server.url(), "").success()).isEqualTo("one");
    assertThat(server.requests).hasSize(1);
    assertThat(read(server.url(), "--tarball-ttl 0").success()).isEqualTo("one");
    assertThat(server.requests.getLast()).contains("If-none-match");
    Files.writeString(session.folder.resolve("file"), "two");
    assertThat(read(server.url(), "--refresh").success()).isEqualTo("two");
    server.answers.add(Server.status(404));
    assertThat(read(server.url(), "--refresh").err()).contains("using cached version");
    session.run("nix-collect-garbage").success();
    assertThat(read(server.url(), "").success()).isEqualTo("two");
  }

  @Test
  void aPinnedInputInTheStoreNeedsNoNetwork() throws Exception {
    Session.finish(session.start("tar cf tree.tar file")).success();
    String url = server.url() + "/tree.tar";
    String hash =
        session.run("eval --impure --raw --expr '(fetchTree \"" + url + "\").narHash'").success();
    session.environment.put("XDG_CACHE_HOME", session.folder + "/other");
    String pinned =
        "(fetchTree { type = \"tarball\"; url = \"" + url + "\"; narHash = \"" + hash + "\"; })";
    assertThat(
            session
                .run(
                    "eval --expr '"
                        + pinned
                        + ".outPath == fetchTarball { url = \""
                        + url
                        + "\"; sha256 = \""
                        + hash
                        + "\"; }'")
                .success())
        .isEqualTo("true\n");
    assertThat(server.requests).hasSize(1);
    assertThat(session.run("eval --expr '" + pinned + ".lastModified > 0'").success())
        .isEqualTo("true\n");
  }

  @Test
  void whatMayPassIsRetried() {
    server.answers.add(Server.status(429, "Retry-After", "0"));
    server.answers.add(
        exchange -> {
          exchange.sendResponseHeaders(200, 100);
          exchange.getResponseBody().write(1);
          exchange.getResponseBody().flush();
        });
    server.answers.add(
        exchange -> {
          exchange.sendResponseHeaders(200, 0);
          exchange.getResponseBody().flush();
          Thread.sleep(Duration.ofMinutes(1));
        });
    Session.Result result = read(server.url(), "--stalled-download-timeout 1");
    assertThat(result.success()).isEqualTo("one");
    assertThat(result.err())
        .contains("HTTP error 429", "stopped sending after 0 bytes")
        .hasLineCount(3);
  }

  @Test
  void otherFailuresEndAtOnceOrWithTheAttempts() {
    server.answers.addAll(
        List.of(
            Server.status(404),
            Server.status(500),
            Server.status(500),
            Server.status(302, "Location", "file://" + session.folder + "/file")));
    assertThat(read(server.url(), "").err()).contains("HTTP error 404").doesNotContain("retrying");
    assertThat(read(server.url(), "--download-attempts 2").err())
        .contains("error: unable to download", "HTTP error 500");
    assertThat(read(server.url(), "").err()).contains("is not an http or https URL");
  }

  @Test
  void credentialsFollowNoRedirectToAnotherHostAndReachNoMessage() throws IOException {
    Files.writeString(
        session.folder.resolve("netrc"),
        "machine other login no password no\ndefault login \"net rc\" password hunter2");
    try (Server other = new Server(session.folder.resolve("none"))) {
      for (String url : List.of(server.url(), server.url().replace("//", "//user:hunter2@"))) {
        server.answers.addAll(
            List.of(
                Server.status(301, "Location", "/again"),
                Server.status(307, "Location", other.url() + "/file")));
        assertThat(read(url, "").err()).contains("404").doesNotContain("hunter2");
      }
      assertThat(server.requests)
          .hasSize(4)
          .allMatch(request -> request.contains("Authorization=[Basic "));
      assertThat(server.requests.getFirst())
          .contains(Base64.getEncoder().encodeToString("net rc:hunter2".getBytes(UTF_8)));
      assertThat(other.requests).hasSize(2).noneMatch(request -> request.contains("Authorization"));
    }
  }

  @Test
  void aProxyIsUsedUnlessTheHostIsExempt() throws IOException {
    try (Server proxy = new Server(session.folder)) {
      session.environment.put("http_proxy", proxy.url().replace("//", "//user:pass@"));
      read(server.url(), "").success();
      session.environment.put("no_proxy", "other, 127.0.0.1");
      read(server.url(), "--refresh").success();
      assertThat(proxy.requests)
          .singleElement()
          .asString()
          .startsWith(server.url())
          .contains("Proxy-authorization");
      assertThat(server.requests).singleElement().asString().doesNotContain("uthorization");
    }
  }

  @Test
  void theBuiltinBuilderDownloadsButReadsNoHiddenFile() {
    String build =
        "nix-build -E 'import <nix/fetchurl.nix> { url = \"%s/file\"; sha256 = builtins.hashString \"sha256\" \"%s\"; }'";
    assertThat(session.run(build.formatted("file://" + session.folder, "one")).err())
        .contains("outside the sandbox");
    assertThat(session.run(build.formatted(server.url(), "two")).status()).isEqualTo(102);
    session.run(build.formatted(server.url(), "one")).success();
    assertThat(session.folder.resolve("result")).hasContent("one");
    assertThat(server.requests).hasSize(1);
  }
}
