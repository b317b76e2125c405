package org.graupel.api;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import org.graupel.store.Fetcher;
import org.graupel.store.Input;
import org.graupel.store.Store;
import org.graupel.store.StoreException;
import org.graupel.store.Stores;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What the safe configuration denies, and the grant that lifts each denial. */
class DefaultsTest {
  private static final String DERIVATION =
      "derivation { name = \"one\"; system = \"any\"; builder = \"java:one\"; }";

  private final AtomicInteger requests = new AtomicInteger();
  private final AtomicInteger builds = new AtomicInteger();
  private final Configuration.Builder configuration =
      Configuration.safe().toBuilder()
          .javaBuilder(
              "java:one",
              job -> Files.writeString(job.output("out"), "" + builds.incrementAndGet()));
  @TempDir Path folder;
  private HttpServer server;

  @BeforeEach
  void layOut() throws IOException {
    Files.writeString(Files.createDirectory(folder.resolve("entry")).resolve("near.nix"), "1");
    Files.writeString(Files.createDirectory(folder.resolve("other")).resolve("far.nix"), "2");
    server = HttpServer.create(new InetSocketAddress(InetAddress.ofLiteral("127.0.0.1"), 0), 0);
    server.createContext(
        "/",
        exchange -> {
          requests.incrementAndGet();
          exchange.sendResponseHeaders(200, 1);
          exchange.getResponseBody().write('3');
          exchange.close();
        });
    server.createContext(
        "/open/to",
        exchange -> {
          exchange
              .getResponseHeaders()
              .add("Location", exchange.getRequestURI().getPath().substring("/open/to".length()));
          exchange.sendResponseHeaders(302, -1);
          exchange.close();
        });
    server.start();
  }

  @AfterEach
  void stop() {
    server.stop(0);
  }

  private String url() {
    return "http://127.0.0.1:" + server.getAddress().getPort();
  }

  private String evaluate(String code) throws IOException {
    Path file =
        Files.writeString(
            folder.resolve("entry/default.nix"), "with builtins; " + code.replace("URL", url()));
    return Nix.with(
        "memory://", configuration, each -> each.file(file).print(Value.Format.NIX).toString());
  }

  private void denied(String code) {
    assertThatThrownBy(() -> evaluate(code)).isInstanceOf(NixException.Denied.class);
  }

  @Test
  void variablesAreEmpty() throws IOException {
    assertThat(System.getenv("PATH")).isNotEmpty();
    assertThat(evaluate("getEnv \"PATH\"")).isEqualTo("\"\"");
    configuration.environment(Map.of("PATH", "given"));
    assertThat(evaluate("getEnv \"PATH\"")).isEqualTo("\"given\"");
  }

  @Test
  void thereIsNoHome() {
    denied("toString ~/file");
  }

  @Test
  void nixPathIsIgnored() throws IOException {
    configuration.environment(Map.of("NIX_PATH", "other=" + folder.resolve("other")));
    assertThatThrownBy(() -> evaluate("import <other/far.nix>"))
        .hasMessageContaining("was not found in the Nix search path");
    configuration.lookupPath("other", folder.resolve("other"));
    assertThat(evaluate("import <other/far.nix>")).isEqualTo("2");
  }

  @Test
  void theEntrysFolderAndTheStoreCanBeRead() throws IOException {
    assertThat(evaluate("import ./near.nix + import (toFile \"two\" \"2\")")).isEqualTo("3");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "import ../other/far.nix",
        "readFile ../other/far.nix",
        "readDir ../other",
        "readFileType ../other/far.nix",
        "hashFile \"sha256\" ../other/far.nix",
        "\"${../other}\"",
        "path { path = ../other; }",
        "filterSource (_: _: true) ../other",
        "fetchurl \"file://${toString ../other/far.nix}\"",
        "(fetchTree { type = \"path\"; path = toString ../other; }).narHash"
      })
  void otherFilesNeedAGrant(String code) throws IOException {
    configuration.setting("experimental-features", "flakes");
    denied(code);
    configuration.allowFiles(folder.resolve("other"));
    assertThat(evaluate(code)).isNotEmpty();
  }

  @Test
  void anExpressionCannotReadTheWorkingDirectory() {
    configuration.workingDirectory(folder.resolve("entry"));
    assertThatThrownBy(() -> Nix.print(configuration, "import ./near.nix"))
        .isInstanceOf(NixException.Denied.class);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "fetchurl \"URL/a\"",
        "fetchTarball \"URL/a.tar.gz\"",
        "fetchGit \"URL/a.git\"",
        "fetchMercurial \"URL/a\"",
        "fetchTree { type = \"file\"; url = \"URL/a\"; }",
        "getFlake \"URL/a.tar.gz\"",
        "findFile [ { prefix = \"\"; path = \"URL/a.tar.gz\"; } ] \"a\"",
        "fetchClosure { fromStore = \"URL\"; fromPath = /nix/store/00000000000000000000000000000000-a; }"
      })
  void nothingReachesTheNetwork(String code) {
    configuration.setting("experimental-features", "flakes fetch-closure");
    denied(code);
    assertThat(requests).hasValue(0);
  }

  @Test
  void theNetworkCanBeGrantedInPartOrWhole() throws IOException {
    configuration.setting("allowed-uris", url() + "/open");
    assertThat(evaluate("import (fetchurl \"URL/open/a\")")).isEqualTo("3");
    denied("fetchurl \"URL/a\"");
    configuration.allowNetwork();
    assertThat(evaluate("import (fetchurl \"URL/a\")")).isEqualTo("3");
  }

  @ParameterizedTest
  @ValueSource(strings = {"import", "readFile", "pathExists", "hashFile \"sha256\""})
  void readingAnOutputNeedsAGrant(String reader) throws IOException {
    String code = reader + " (" + DERIVATION + ")";
    denied(code);
    assertThat(builds).hasValue(0);
    configuration.allowImportFromDerivation();
    assertThat(evaluate(code)).isNotEmpty();
    assertThat(builds).hasValue(1);
  }

  @Test
  void onlyAnExplicitCallBuilds() throws InterruptedException {
    try (Store store = Stores.open("memory://");
        Graupel engine = Graupel.open(store, configuration.build());
        Evaluation evaluation = engine.evaluation()) {
      Value derivation = evaluation.expression(DERIVATION).evaluateAll();
      evaluation.writeAll();
      assertThat(engine.plan(derivation.get("outPath").context()).builds()).hasSize(1);
      assertThat(builds).hasValue(0);
      assertThat(derivation.build()).hasContent("1");
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "../a",
        "b/../../a",
        "%2e%2E/a",
        "..%2fa",
        "..;/a",
        "..\\\\a",
        "to/a",
        "to/open/to/a"
      })
  void aUrlCannotLeaveItsAllowedPrefix(String rest) {
    configuration
        .setting("allowed-uris", url() + "/open")
        .setting("experimental-features", "flakes");
    denied("fetchurl { name = \"a\"; url = \"URL/open/" + rest + "\"; }");
    denied("fetchTarball \"URL/open/" + rest + ".tar.gz\"");
    assertThat(requests).hasValue(0);
  }

  @Test
  void mercurialIsNotRedirectedOutOfThePrefix() {
    configuration.setting("allowed-uris", url() + "/open");
    denied("fetchMercurial \"URL/open/to/a\"");
    assertThat(requests).hasValue(0);
  }

  @Test
  void aFileUrlCannotLeaveItsAllowedPrefix() {
    configuration.setting("allowed-uris", "file://" + folder.resolve("entry"));
    denied("fetchurl \"file://" + folder.resolve("entry/../other/far.nix") + "\"");
  }

  @Test
  void aForgesPrefixCoversNoOtherHost() {
    configuration
        .setting("allowed-uris", "gitlab:owner")
        .setting("experimental-features", "flakes");
    configuration.fetcher(
        new Fetcher() {
          @Override
          public Set<String> types() {
            return Set.of("gitlab");
          }

          @Override
          public Fetched fetch(Input input, Store store) {
            throw new StoreException("reached the forge");
          }
        });
    assertThatThrownBy(() -> evaluate("fetchTree \"gitlab:owner/repo\""))
        .hasMessageContaining("reached the forge");
    denied("fetchTree \"gitlab:owner/repo?host=other.invalid\"");
  }

  @Test
  void aRedirectIsFollowedToWhatIsGranted() throws IOException {
    configuration.setting("allowed-uris", url() + "/open").allowAllFiles();
    assertThat(evaluate("import (fetchurl \"URL/open/to/open/a..b\")")).isEqualTo("3");
    configuration.allowNetwork();
    assertThat(evaluate("import (fetchurl \"URL/open/to/a\")")).isEqualTo("3");
  }

  record Named(Path file) {}

  private Named input(String path) throws IOException {
    Path file =
        Files.writeString(folder.resolve("entry/default.nix"), "_: [ { file = " + path + "; } ]");
    return Nix.with(
        "memory://",
        configuration,
        each -> each.file(file).withReadablePaths().call(1).asList(Named.class).getFirst());
  }

  @ParameterizedTest
  @ValueSource(strings = {"../other/far.nix", "./link", "./..", "../other/missing"})
  void theHostCanRefusePathsThatTheCodeMayNotRead(String path) throws IOException {
    Files.createSymbolicLink(folder.resolve("entry/link"), folder.resolve("other/far.nix"));
    assertThat(input("./near.nix").file()).hasContent("1");
    assertThatThrownBy(() -> input(path)).isInstanceOf(NixException.Denied.class);
    configuration.allowFiles(folder);
    assertThat(input(path).file()).startsWithRaw(folder.toRealPath());
  }

  @Test
  void aMisspeltSettingDrawsAWarning() throws IOException {
    List<Event> events = new ArrayList<>();
    configuration
        .listener(events::add)
        .setting("pure-evl", "true")
        .setting("extra-allowed-uris", "")
        .setting("build-cores", "1");
    evaluate("1");
    assertThat(events)
        .containsExactly(
            new Event.Warning("unknown setting 'pure-evl'; did you mean 'pure-eval'?"));
  }
}
