package org.graupel.store.local;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.graupel.store.local.Fixtures.NIX;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.graupel.store.Bytes;
import org.graupel.store.Derivation;
import org.graupel.store.Store;
import org.graupel.store.StorePath;
import org.graupel.store.Stores;
import org.graupel.store.internal.derivation.DerivationBuilder;
import org.graupel.store.internal.util.FileTrees;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** A store on disk for each test, and the real Nix to run on it. */
@Timeout(120)
abstract class RealNixFixture {
  private static final String BIN = System.getenv("GRAUPEL_REFERENCE_NIX");
  private static final String CONFIG =
      """
      experimental-features = nix-command flakes
      substituters =
      flake-registry =
      build-users-group =
      sandbox-paths = /bin /usr /lib? /lib64?
      """;

  @TempDir Path temp;
  Path root;

  @BeforeEach
  void needsNix() {
    root = temp.resolve("root");
    assumeTrue(BIN != null, "GRAUPEL_REFERENCE_NIX is not set");
  }

  @AfterEach
  void deleteStore() throws IOException {
    FileTrees.delete(root);
  }

  ProcessBuilder command(String tool, String... args) {
    List<String> command = new ArrayList<>(List.of(BIN + "/" + tool, "--store", root.toString()));
    command.addAll(List.of(args));
    ProcessBuilder builder =
        new ProcessBuilder(command).redirectError(temp.resolve("errors").toFile());
    builder.environment().putAll(Map.of("NIX_CONFIG", CONFIG, "HOME", temp.toString()));
    return builder;
  }

  String finish(Process process) throws Exception {
    String out = new String(process.getInputStream().readAllBytes(), UTF_8);
    assertThat(process.waitFor()).as(Files.readString(temp.resolve("errors"))).isZero();
    return out.strip();
  }

  String nix(String tool, String... args) throws Exception {
    return finish(command(tool, args).start());
  }

  Store open() {
    return Stores.open(root.toString());
  }

  static Derivation derivation(String script, StorePath... sources) {
    return new DerivationBuilder(
            "job",
            Set.of("out"),
            null,
            Map.of(),
            Set.of(sources),
            Bytes.utf8(System.getProperty("os.arch").replace("amd64", "x86_64") + "-linux"),
            Bytes.utf8("/bin/sh"),
            List.of(Bytes.utf8("-c"), Bytes.utf8(script)),
            List.of())
        .complete(NIX, _ -> null);
  }
}
