package org.graupel.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.io.InputStream;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.graupel.api.Configuration;
import org.graupel.api.Evaluation;
import org.graupel.api.Graupel;
import org.graupel.api.NixException;
import org.graupel.store.Store;
import org.graupel.store.Stores;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Every fetcher beside the real Nix, on the repositories and archives of sources.sh. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class FetchersTest {
  private Session session;
  private Server server;
  private Server forge;
  private ServerSocket proxy;

  @BeforeAll
  void makeSources(@TempDir Path folder) throws Exception {
    session = new Session(folder);
    server = new Server(session.folder);
    session.environment.put("SERVER", server.url());
    session.environment.put("KEYTOOL", System.getProperty("java.home") + "/bin/keytool");
    try (InputStream script = getClass().getResourceAsStream("/sources.sh")) {
      Session.finish(session.start(new String(script.readAllBytes(), UTF_8))).success();
    }
    // The forges are reached through a proxy that leads every tunnel to one server here.
    forge = Server.secure(session.folder.resolve("forge"), session.folder.resolve("forge.p12"));
    proxy = Tunnels.to(forge.port());
    session.environment.put("https_proxy", "http://127.0.0.1:" + proxy.getLocalPort());
    session.environment.put("NIX_SSL_CERT_FILE", session.folder + "/forge.pem");
    session.environment.put("GIT_SSH_COMMAND", session.folder + "/ssh");
    session.environment.put("GIT_SSH_VARIANT", "simple");
    session.environment.merge(
        "NIX_CONFIG",
        "access-tokens = forge.test/owner=PAT:t0ken\ndownload-attempts = 1",
        String::concat);
  }

  @AfterAll
  void stop() throws IOException {
    server.close();
    forge.close();
    proxy.close();
  }

  static List<String> cases() throws IOException {
    try (InputStream in = FetchersTest.class.getResourceAsStream("/fetches.txt")) {
      return new String(in.readAllBytes(), UTF_8).lines().filter(line -> !line.isBlank()).toList();
    }
  }

  /** A case that starts with "!" is one that both must refuse. */
  @ParameterizedTest
  @MethodSource("cases")
  void theAttributesAreTheRealNixs(String line) throws Exception {
    String first = Files.readString(session.folder.resolve("first")).strip();
    String expression =
        line.replaceFirst("^!", "")
            .replace("SERVER", server.url())
            .replace("HERE", session.folder.toString())
            .replace("FIRST", first);
    String command = "nix-instantiate --eval --strict -E 'with builtins; " + expression + "'";
    // Nix would confuse a checkout with its commit, if it had both in one cache.
    session.environment.put(
        "XDG_CACHE_HOME", Files.createTempDirectory(session.folder, "cache").toString());
    Session.Result expected = session.runReference(command);
    Session.Result actual = session.run(command);
    assertThat(expected.status())
        .as(expected.err())
        .matches(status -> (status != 0) == line.startsWith("!"));
    assertThat(actual.out()).as(actual.err()).isEqualTo(expected.out());
    assertThat(actual.err()).doesNotContain("internal error", "t0ken");
  }

  @Test
  void aForgeGetsItsOwnersToken() {
    forge.requests.clear();
    session
        .run(
            "eval --impure --refresh --expr '(fetchTree \"gitlab:owner/repo?host=forge.test\").rev'")
        .success();
    assertThat(forge.requests)
        .isNotEmpty()
        .allMatch(request -> request.contains("Private-token=[t0ken]"));
  }

  private String revisionUnderSafeDefaults(String redirect) {
    String reference = "github:owner/repo?host=forge.test";
    Configuration configuration =
        Configuration.safe().toBuilder()
            .environment(
                Map.of(
                    "https_proxy",
                    session.environment.get("https_proxy"),
                    "NIX_SSL_CERT_FILE",
                    session.environment.get("NIX_SSL_CERT_FILE")))
            .setting("allowed-uris", reference)
            .setting("experimental-features", "flakes")
            .build();
    forge.requests.clear();
    forge.answers.add(
        exchange ->
            Server.status(302, "Location", redirect + exchange.getRequestURI()).give(exchange));
    try (Store store = Stores.open("memory://");
        Graupel nix = Graupel.open(store, configuration);
        Evaluation evaluation = nix.evaluation()) {
      return evaluation.expression("url: (builtins.fetchTree url).rev").call(reference).asString();
    }
  }

  @Test
  void aGrantedForgeMayRedirectToItself() throws IOException {
    assertThat(revisionUnderSafeDefaults("https://forge.test"))
        .isEqualTo(Files.readString(session.folder.resolve("first")).strip());
  }

  @ParameterizedTest
  @ValueSource(strings = {"https://other.test", "https://notforge.test", "https://forge.test:8443"})
  void aGrantedForgeMayNotRedirectElsewhere(String target) {
    assertThatThrownBy(() -> revisionUnderSafeDefaults(target))
        .isInstanceOf(NixException.Denied.class)
        .hasMessageContaining("a redirect to '" + target);
    assertThat(forge.requests).hasSize(1);
  }

  @Test
  void inputsOnForgesAreLockedAsNixLocksThem() throws Exception {
    Path flake = Files.createDirectory(session.folder.resolve("forged"));
    Files.writeString(
        flake.resolve("flake.nix"),
        """
        {
          inputs = {
            hub = { url = "github:owner/repo?host=forge.test"; flake = false; };
            lab = { url = "gitlab:owner/repo?host=forge.test"; flake = false; };
            hut = { url = "sourcehut:~owner/repo?host=forge.test"; flake = false; };
          };
          outputs = { hub, ... }: { inherit (hub) rev; };
        }
        """);
    Path lock = flake.resolve("flake.lock");
    session.runReference("flake lock path:" + flake).success();
    String expected = Files.readString(lock);
    Files.delete(lock);
    assertThat(session.run("eval --raw path:" + flake + "#rev").success())
        .isEqualTo(Files.readString(session.folder.resolve("first")).strip());
    assertThat(lock).hasContent(expected);
  }

  @Test
  void aCacheIsReadOverHttps() throws IOException {
    String top = session.run("nix-build --store ./origin -A user --no-out-link").success().strip();
    session.run("nix-store --generate-binary-cache-key test-1 secret public").success();
    String cache = "file://%1$s/forge/cache?secret-key=%1$s/secret".formatted(session.folder);
    session.run("copy --store ./origin --to " + cache + " " + top).success();
    Session.Result result =
        session.run(
            "nix-store --store ./taken -r %s --substituters https://forge.test/cache".formatted(top)
                + " --trusted-public-keys "
                + Files.readString(session.folder.resolve("public")));
    assertThat(result.success()).isEqualTo(top + "\n");
    assertThat(result.err()).contains("from 'https://forge.test/cache'");
    assertThat(session.run("nix-store --store ./taken -qR " + top).success()).hasLineCount(3);
  }

  @Test
  void aUrlIsAFileOperandOrALookupPath() {
    assertThat(session.run("nix-instantiate --eval " + server.url() + "/tree.tar.gz").success())
        .isEqualTo("42\n");
    session.environment.put(
        "NIX_PATH", "a=" + server.url() + "/missing:a=" + server.url() + "/tree.zip");
    Session.Result result = session.run("nix-instantiate --eval --restrict-eval -E 'import <a>'");
    session.environment.remove("NIX_PATH");
    assertThat(result.success()).isEqualTo("42\n");
    assertThat(result.err()).contains("cannot be downloaded", "404");
  }

  @Test
  void anArchiveNeitherEscapesNorExplodes() {
    assertThat(
            session
                .run(
                    "nix-instantiate --eval -E 'fetchTarball \"file://"
                        + session.folder
                        + "/through-link.tar\"'")
                .err())
        .contains("its parent is not a directory");
    assertThat(session.folder.resolve("victim")).isEmptyDirectory();
    assertThat(
            session
                .run(
                    "nix-instantiate --eval --max-unpacked-size 1M -E 'fetchTarball \"file://"
                        + session.folder
                        + "/zeros.tar.gz\"'")
                .err())
        .contains("max-unpacked-size");
  }
}
