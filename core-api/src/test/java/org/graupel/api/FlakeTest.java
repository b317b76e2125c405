package org.graupel.api;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import java.util.function.Function;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Flakes from Java, and what a confined evaluation can reach through them. */
class FlakeTest {
  private static final Flake.Locking WRITE = Flake.Locking.of(Flake.Changes.WRITE);

  private Path folder;

  @BeforeEach
  void layOut(@TempDir Path temporary) throws IOException {
    folder = temporary.toRealPath();
    write("secret/flake.nix", "{ outputs = _: { word = \"secret\"; }; }");
    write("other/flake.nix", "{ outputs = _: { word = \"other\"; }; }");
    top("path:" + folder + "/secret");
  }

  private void write(String name, String text) throws IOException {
    Files.createDirectories(folder.resolve(name).getParent());
    Files.writeString(folder.resolve(name), text);
  }

  private void top(String url) throws IOException {
    write(
        "top/flake.nix",
        "{ nixConfig.cores = 2; inputs.a.url = \"%s\"; outputs = { a, ... }: { inherit (a) word; }; }"
            .formatted(url));
  }

  private Configuration.Builder safe() {
    return Configuration.safe().toBuilder().workingDirectory(folder);
  }

  private static String with(Configuration.Builder configuration, Function<Flake, String> work) {
    return Nix.with(
        "memory://", configuration, evaluation -> work.apply(evaluation.flake("./top")));
  }

  private static String word(Flake flake) {
    return flake.outputs().get("word").asString();
  }

  @Test
  void onlyLockingWritesALockFile() {
    Configuration.Builder granted = safe().allowFiles(folder.resolve("secret"));
    assertThat(with(granted, FlakeTest::word)).isEqualTo("secret");
    assertThat(with(granted, flake -> flake.settings().toString())).isEqualTo("{cores=2}");
    assertThat(folder.resolve("top/flake.lock")).doesNotExist();

    String text = with(granted, flake -> flake.lock(WRITE).lockFile());
    assertThat(folder.resolve("top/flake.lock")).content().isEqualTo(text).contains("narHash");
  }

  @Test
  void aLinkWhoseNameIsNotUtf8LeadsNowhereUngranted() throws IOException {
    Files.createSymbolicLink(
        Path.of(URI.create(folder.toUri() + "other/%E9")), folder.resolve("secret"));
    top("path:" + folder + "/other/%E9/.");
    assertThatThrownBy(() -> with(safe().allowFiles(folder.resolve("other")), FlakeTest::word))
        .hasMessageContaining("forbidden");
  }

  @Test
  void theCallersOverrideNeedsNoGrant() {
    Flake.Locking locking = Flake.Locking.of(Flake.Changes.KEEP_IN_MEMORY).override("a", "./other");
    assertThat(with(safe(), flake -> word(flake.lock(locking)))).isEqualTo("other");
  }

  @ParameterizedTest
  @ValueSource(strings = {"path:HERE/secret", "git+file://HERE/secret", "file://HERE/a.tar"})
  void anInputNeedsAGrant(String url) throws IOException {

    top(url.replace("HERE", folder.toString()));
    assertThatThrownBy(() -> with(safe(), FlakeTest::word)).isInstanceOf(NixException.Denied.class);
  }

  @Test
  void aRemoteInputNeedsTheNetwork() throws IOException {
    try (ServerSocket server = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      top("http://127.0.0.1:" + server.getLocalPort() + "/a.tar.gz");
      assertThatThrownBy(() -> with(safe().timeLimit(Duration.ofSeconds(20)), FlakeTest::word))
          .isInstanceOf(NixException.Denied.class);
    }
  }

  @Test
  void aLockFileGrantsNothing() {
    with(safe().allowAllFiles(), flake -> flake.lock(WRITE).lockFile());
    assertThatThrownBy(() -> with(safe(), FlakeTest::word)).isInstanceOf(NixException.Denied.class);
  }

  @Test
  void aRegistryGrantsNothingAndTheUsersIsNotRead() throws IOException {
    String name = ".config/nix/registry.json";
    write(
        name,
        """
        { "version": 2, "flakes": [
          { "from": { "type": "indirect", "id": "a" }, "to": { "type": "path", "path": "%s/secret" } } ] }
        """
            .formatted(folder));
    Configuration.Builder atHome =
        safe()
            .environment(Map.of("HOME", folder.toString()))
            .setting("experimental-features", "flakes");
    Function<Evaluation, String> get =
        evaluation -> evaluation.expression("(builtins.getFlake \"a\").word").asString();

    assertThatThrownBy(() -> Nix.with("memory://", atHome, get))
        .hasMessageContaining("cannot find flake");
    atHome.setting("flake-registry", folder.resolve(name).toString());
    assertThatThrownBy(() -> Nix.with("memory://", atHome, get))
        .isInstanceOf(NixException.Denied.class);
    assertThat(Nix.with("memory://", atHome.allowFiles(folder), get)).isEqualTo("secret");
  }

  @Test
  void aLinkLeadsNoRelativeInputOutside() throws IOException {
    Files.createSymbolicLink(folder.resolve("top/link"), folder.resolve("secret"));
    top("./link");
    assertThatThrownBy(() -> with(safe(), FlakeTest::word))
        .hasMessageContaining("has no 'flake.nix'");
  }
}
