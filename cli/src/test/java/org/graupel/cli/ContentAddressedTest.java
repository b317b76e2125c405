package org.graupel.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.graupel.api.Configuration;
import org.graupel.api.NixConf;
import org.graupel.api.StoreServer;
import org.graupel.store.SigningKey;
import org.graupel.store.Store;
import org.graupel.store.Stores;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** Derivations whose output paths only a build can tell, in the sandbox and beside the real Nix. */
@Timeout(120)
class ContentAddressedTest {
  private static final String BUILD = "nix-build experimental.nix --no-out-link ";

  private Session session;

  @BeforeEach
  void start(@TempDir Path folder) throws IOException {
    session = new Session(folder);
    session.environment.put("NIX_REMOTE", session.folder + "/own");
    session.environment.merge(
        "NIX_CONFIG",
        "extra-experimental-features = ca-derivations impure-derivations dynamic-derivations git-hashing\n",
        String::concat);
    try (InputStream file = Session.class.getResourceAsStream("/experimental.nix")) {
      Files.copy(file, session.folder.resolve("experimental.nix"));
    }
  }

  @Test
  void derivationsAndTheirJsonAreThoseOfNix() throws Exception {
    String show =
        "derivation show -r -f experimental.nix deferred structured fixed flat git sealed dynamic";
    assertThat(session.run(show).success()).isEqualTo(session.runReference(show).success());
  }

  @Test
  void aDerivationSurvivesItsJson() {
    for (String name : List.of("base", "deferred", "impure", "dynamic")) {
      String path = session.run("nix-instantiate experimental.nix -A " + name).success();
      String json = session.run("derivation show " + path).success().strip();
      String entry =
          json.substring(
              json.indexOf(".drv\":") + ".drv\":".length(), json.lastIndexOf("},\"version\""));
      assertThat(session.run("derivation add", entry).success()).isEqualTo(path);
    }
  }

  @Test
  void outputsGetThePathsThatNixGivesThem() throws Exception {
    String build =
        BUILD + "-A base.dev -A deferred -A structured -A fixed -A flat -A git -A dynamic";
    assertThat(session.run(build).success()).isEqualTo(session.runReference(build).success());
    session.runReference("nix-store --verify --check-contents --store ./own").success();
  }

  @Test
  void anInputThatComesOutTheSameRebuildsNothingAboveIt() {
    String first = session.run(BUILD + "-A deferred").success();
    Session.Result second = session.run(BUILD + "-A deferred --argstr seed 2");
    assertThat(second.success()).isEqualTo(first);
    assertThat(second.err())
        .contains("making base")
        .doesNotContain("making above", "making deferred");
    assertThat(session.run("nix-store -qR " + first).success()).hasLineCount(5);
  }

  /** The store starts with the schema of the first release, which has no realisations. */
  @Test
  void anOlderStoreGainsRealisationsThatBothProgramsUse() throws Exception {
    String old = session.run("nix-build -A user").success();
    String above = session.run(BUILD + "-A above").success();
    assertThat(session.runReference(BUILD + "-A above -j0 --store ./own").success())
        .isEqualTo(above);
    String flat = session.runReference(BUILD + "-A flat --store ./own").success();
    assertThat(session.run(BUILD + "-A flat -j0").success()).isEqualTo(flat);
    session.run("nix-store --delete " + flat).success();
    session.runReference("nix-store --delete --store ./own " + above).success();
    assertThat(session.run(BUILD + "-A above -A flat").err())
        .contains("making above", "making flat");
    assertThat(session.runReference("nix-store -qR --store ./own " + old).success())
        .hasLineCount(3);
  }

  @Test
  void realisationsTravelThroughACacheAndNeedATrustedSignature() throws Exception {
    SigningKey key = SigningKey.generate("key-1");
    Files.writeString(session.folder.resolve("key"), key.secretText());
    String cache = "file://" + session.folder + "/cache";
    session
        .run(
            "copy -f experimental.nix above --secret-key-files "
                + session.folder
                + "/key --to "
                + cache)
        .success();
    String fetch = BUILD + "-A above -j0 --substituters " + cache + " --store ";
    assertThat(session.run(fetch + "./second").err())
        .contains("ignoring the realisation", "local builds are disabled");
    String trust = " --trusted-public-keys " + key.publicText();
    String output = session.run(fetch + "./second" + trust).success();
    assertThat(session.runReference(fetch + "./third" + trust).success()).isEqualTo(output);
    String copy = "copy -f experimental.nix above --store ./fourth --from " + cache;
    assertThat(session.run(copy).err()).contains("lacks a signature");
    session.run(copy + trust).success();
    String info = "realisation info --json -f experimental.nix above -j0 --store ./fourth";
    assertThat(session.run(info).success())
        .contains("key-1:")
        .isEqualTo(session.runReference(info).success());
  }

  @Test
  void daemonsAndRemoteBuildersBuildThem() throws Exception {
    String expected = session.run(BUILD + "-A deferred --store ./alone").success();
    try (Peers peers = new Peers(session)) {
      String daemon = "unix://" + peers.daemon("one", "--option", "trusted-users", "*");
      assertThat(
              session
                  .run(BUILD + "-A deferred -j0 --builders '" + daemon + " - - 1 1 ca-derivations'")
                  .success())
          .isEqualTo(expected);
      assertThat(session.run(BUILD + "-A deferred --store " + daemon).success())
          .isEqualTo(expected);
    }
    Path socket = session.folder.resolve("socket");
    try (Store store = Stores.open(session.folder + "/served");
        StoreServer server =
            StoreServer.open(
                store,
                Configuration.safe().toBuilder()
                    .settings(NixConf.read(session.environment, session.folder, _ -> {}))
                    .build())) {
      server.listen(socket, StoreServer.Trust.UNTRUSTED);
      assertThat(
              session
                  .runReference(
                      BUILD
                          + "-A deferred --store unix://"
                          + socket
                          + "?root="
                          + session.folder
                          + "/served")
                  .success())
          .isEqualTo(expected);
      assertThat(session.run(BUILD + "-A dynamic --store unix://" + socket).success())
          .endsWith("-dynamic\n");
    }
  }

  @Test
  void storesInMemoryAndInLayersKeepRealisationsToo() {
    String above = session.run(BUILD + "-A above").success();
    assertThat(session.run(BUILD + "-A above --store memory://").success()).isEqualTo(above);
    String overlay =
        " --store overlay://?lower=" + session.folder + "/own&upper=" + session.folder + "/upper";
    assertThat(session.run(BUILD + "-A above -j0" + overlay).success()).isEqualTo(above);
    String deferred = session.run(BUILD + "-A deferred --argstr seed 2" + overlay).success();
    assertThat(session.run(BUILD + "-A deferred --argstr seed 2 -j0" + overlay).success())
        .isEqualTo(deferred);
  }

  @Test
  void aDamagedOutputIsRepairedByItsResolvedDerivation() throws IOException {
    String above = session.run(BUILD + "-A above").success().strip();
    Files.delete(session.folder.resolve("own" + above));
    session.run("nix-store --repair-path " + above).success();
    assertThat(session.folder.resolve("own" + above)).content().contains("-base-dev");
  }

  @Test
  void importsAndShellsSeeThePathInPlaceOfThePlaceholder() {
    assertThat(session.run("eval -f experimental.nix imported").success()).isEqualTo("42\n");
    String base = session.run(BUILD + "-A base").success();
    assertThat(
            session.run("nix-shell experimental.nix -A structured --run 'echo $input'").success())
        .isEqualTo(base);
  }

  @Test
  void checkingFindsAnOutputThatDiffers() {
    session.run(BUILD + "-A random -A above").success();
    assertThat(session.run(BUILD + "-A above --check").err()).containsOnlyOnce("making above");
    assertThat(session.run(BUILD + "-A random --check").status()).isEqualTo(104);
  }

  @Test
  void aFailureNamesTheDerivationThatWasAskedFor() {
    String path = session.run("nix-instantiate experimental.nix -A failing").success().strip();
    Session.Result failed = session.run(BUILD + "-A failing -A flat --keep-going");
    assertThat(failed.status()).isEqualTo(100);
    assertThat(failed.err())
        .contains("stands for '" + path + "'", "making flat")
        .containsOnlyOnce("\nmaking failing");
    assertThat(session.run("nix-store -q " + path).err()).contains("until we know what it is");
    assertThat(session.run("build --dry-run --json " + path + "^out").success())
        .contains("\"out\":null");
  }

  @Test
  void anImpureDerivationIsBuiltForEachRequestUntilAFixedOutputSealsIt() {
    assertThat(session.run(BUILD + "-A impure").success())
        .isNotEqualTo(session.run(BUILD + "-A impure").success());
    assertThat(session.run(BUILD + "-A pureOnImpure").err())
        .contains("depends on impure derivation");
    session.run(BUILD + "-A sealed").success();
    session.run(BUILD + "-A sealed -j0").success();
  }

  @Test
  void theOutputOfAnOutputCanBeAskedFor() {
    String producer = session.run("nix-instantiate experimental.nix -A producer").success().strip();
    assertThat(session.run("build --no-link --print-out-paths " + producer + "^out^out").success())
        .isEqualTo(session.run(BUILD + "-A source").success());
  }

  @Test
  void eachKindNeedsItsFeature() {
    String path = session.run("nix-instantiate experimental.nix -A flat").success();
    String off = " --experimental-features nix-command";
    assertThat(session.run("nix-store -r " + path + off).err())
        .contains("'ca-derivations' is disabled");
    assertThat(session.run(BUILD + "-A impure" + off).err())
        .contains("'impure-derivations' is disabled");
    assertThat(session.run(BUILD + "-A git --experimental-features ca-derivations").err())
        .contains("'git-hashing' is disabled");
  }

  @Test
  void anOutputThatDiscardsItsReferencesStillNamesItsFinalPath() throws Exception {
    String build = BUILD + "-A discarding -A discardingFlat";
    String paths = session.run(build).success();
    assertThat(paths).isEqualTo(session.runReference(build).success());
    paths
        .lines()
        .forEach(path -> assertThat(Path.of(session.folder + "/own" + path)).hasContent(path));
  }

  @Test
  void aLogIsFoundByTheDerivationThatWasAskedFor() {
    session.run(BUILD + "-A above").success();
    assertThat(session.run("log -f experimental.nix above").success()).isEqualTo("making above\n");
    assertThat(session.run(BUILD + "-A failing").status()).isEqualTo(100);
    String failing = session.run("nix-instantiate experimental.nix -A failing").success().strip();
    assertThat(session.run("nix-store --read-log " + failing).success())
        .startsWith("making failing\n");
  }
}
