package org.graupel.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Map;
import org.graupel.store.SigningKey;
import org.graupel.store.StoreDirectory;
import org.graupel.store.internal.util.CacheFolder;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Settings and features that change how and where a build runs. */
@Timeout(120)
class BuildSettingsTest {
  private Session session;

  @BeforeEach
  void start(@TempDir Path folder) throws IOException {
    session = new Session(folder);
  }

  private Session.Result build(String script, String attributes, String flags) throws IOException {
    Files.writeString(
        session.folder.resolve("one.nix"),
        """
        derivation ({ name = "one"; system = builtins.currentSystem; builder = "/bin/sh";
          args = [ "-c" ''PATH=/usr/bin:/bin; set -e; %s'' ]; } // { %s })
        """
            .formatted(script, attributes));
    return session.run("nix-build one.nix " + flags);
  }

  private void leaveTheSandbox() {
    session.environment.put("NIX_STORE_DIR", session.folder + "/store");
    session.environment.put("NIX_STATE_DIR", session.folder + "/state");
    session.environment.merge("NIX_CONFIG", "sandbox = false\n", String::concat);
  }

  private Path script(String text) throws IOException {
    return Files.setPosixFilePermissions(
        Files.writeString(session.folder.resolve("script"), "#!/bin/sh\n" + text),
        PosixFilePermissions.fromString("rwx------"));
  }

  @Test
  void thePostBuildHookSeesValidOutputsAndItsFailureCounts() throws IOException {
    Path hook =
        script("echo \"$DRV_PATH $OUT_PATHS\"; echo \"$NIX_CONFIG\" | grep cores; exit $STATUS");
    session.environment.put("STATUS", "0");
    assertThat(session.run("nix-build -A split --cores 3 --post-build-hook " + hook).err())
        .containsPattern("-split.drv (\\S*-split(-dev)?\\s){2}")
        .contains("cores = 3");
    session.environment.put("STATUS", "5");
    Session.Result failed = session.run("nix-build -A plain --post-build-hook " + hook);
    assertThat(failed.status()).isEqualTo(1);
    assertThat(failed.err()).contains("failed with exit code 5");
    assertThat(session.run("nix-build -A plain -j0 --post-build-hook " + hook).status()).isZero();
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aBuilderThatClosesItsOutputAndRunsOnIsKilled(boolean sandbox) throws IOException {
    if (!sandbox) {
      leaveTheSandbox();
    }
    Session.Result result = build("touch $out; exec >/dev/null 2>&1; sleep 600", "", "");
    assertThat(result.status()).isEqualTo(100);
    assertThat(result.err()).contains("due to signal 9");
  }

  @Test
  void aSilentBuilderThatHasOnlyMovedItsOutputRunsOn() throws IOException {
    build("exec 7>&1 >/dev/null 2>&1; sleep 5; touch $out", "", "").success();
  }

  @Test
  void aFailedBuildWithoutASandboxIsKeptWhereItRan() throws IOException {
    leaveTheSandbox();
    String flags = "--keep-failed --build-dir " + session.folder + "/kept";
    build("touch $out", "", flags).success();
    assertThat(session.folder.resolve("kept")).isEmptyDirectory();
    String place =
        build("echo at $PWD; touch note; false", "", flags)
            .err()
            .lines()
            .filter(line -> line.startsWith("at "))
            .findFirst()
            .orElseThrow();
    assertThat(Path.of(place.substring("at ".length()), "note")).exists();
  }

  @Test
  void aBuilderWithoutASandboxWorksOutsideTheStoreAndMakesNoHome() throws IOException {
    leaveTheSandbox();
    build("echo $PWD > $out", "", "").success();
    assertThat(session.folder.resolve("result")).content().doesNotContain("/store/");
    assertThat(session.folder.resolve("store/.links")).isEmptyDirectory();
    assertThat(CacheFolder.of(Map.of("HOME", "/homeless-shelter"))).isEmpty();
  }

  @Test
  void anOverlayOverNothingSaysHowToMountIt() {
    String uri =
        "local-overlay://?root=%1$s/merged&lower-store=%1$s/lower&upper-layer=%1$s/upper"
            .formatted(session.folder);
    assertThat(session.run("config check --store " + uri).err())
        .contains("mounted incorrectly", "mount -t overlay");
  }

  @Test
  void newPathsShareTheirFilesIfTheStoreIsOptimisedAutomatically() throws IOException {
    build("mkdir $out; echo same > $out/file", "", "--auto-optimise-store -o first").success();
    build("mkdir $out; echo same > $out/file", "name = \"two\";", "--auto-optimise-store")
        .success();
    assertThat(
            Files.isSameFile(
                session.folder.resolve("first/file"), session.folder.resolve("result/file")))
        .isTrue();
  }

  @Test
  void impureEnvOverridesTheEnvironmentOfAFixedOutput() throws IOException {
    session.environment.put("WORD", "inherited");
    build(
            "printf $WORD > $out",
            "impureEnvVars = [ \"WORD\" ]; outputHashAlgo = \"sha256\"; outputHash = builtins.hashString \"sha256\" \"set\";",
            "--impure-env WORD=set --extra-experimental-features configurable-impure-env")
        .success();
  }

  @Test
  void anExternalBuilderRunsTheBuildsOfItsSystems() throws IOException {
    leaveTheSandbox();
    Path program =
        script("cp \"$2\" \"$(sed 's/.*\"outputs\":{\"out\":\"\\([^\"]*\\)\".*/\\1/' \"$2\")\"");
    build(
            "false",
            "system = \"other-os\";",
            "--extra-experimental-features external-builders --external-builders '[{\"systems\":[\"other-os\"],\"program\":\""
                + program
                + "\",\"args\":[\"first\"]}]'")
        .success();
    assertThat(session.folder.resolve("result"))
        .content()
        .contains("\"system\":\"other-os\"", "\"builder\":\"/bin/sh\"");
  }

  @Test
  void onlySourcesOfAnEvaluationStoreReachTheStoreForBuilds() throws IOException {
    build(
            "cp $text $out",
            "text = builtins.toFile \"text\" \"hi\";",
            "--store ./builds --eval-store ./evaluation")
        .success();
    assertThat(session.folder.resolve("result")).hasContent("hi");
    assertThat(session.run("path-info --all --store ./builds").success())
        .contains("-text\n", "-one\n")
        .doesNotContain(".drv");
    assertThat(session.run("path-info --all --store ./evaluation").success())
        .contains("-one.drv\n")
        .doesNotContain("-one\n");
  }

  @Test
  void aCacheInAFolderIsListedSignedAndGetsListings() throws Exception {
    String tool = session.run("nix-build -A tool").success().strip();
    String cache = "file:" + session.folder + "/cache";
    session.run("copy ./result --to " + cache + "?write-nar-listing=1").success();
    session.runReference("copy -f . tool --to " + cache + "2?write-nar-listing=1").success();
    String listing = StoreDirectory.DEFAULT.parse(tool).hashPart() + ".ls";
    assertThat(session.folder.resolve("cache/" + listing))
        .hasSameTextualContentAs(session.folder.resolve("cache2/" + listing));
    Files.writeString(session.folder.resolve("key"), SigningKey.generate("key-1").secretText());
    session.run("store sign --all --key-file key --store " + cache).success();
    assertThat(session.run("path-info --all --sigs --store " + cache).success())
        .contains(tool, "key-1:");
  }

  @Test
  void aBuilderWithRecursiveNixSeesOnlyItsInputsAndWhatItMakes() throws Exception {
    String hidden = session.run("nix-build -A plain").success().strip();
    session.runReference("nix-store --init").success();
    Path nix = Path.of(System.getenv("GRAUPEL_REFERENCE_NIX"));
    Files.writeString(
        session.folder.resolve("inner.nix"),
        """
        derivation { name = "inner"; system = builtins.currentSystem; builder = "/bin/sh"; args = [ "-c" "echo deep > $out" ]; }
        """);
    String output =
        build(
                "if %1$s/nix-store -r %2$s; then exit 1; fi; inner=$(%1$s/nix-build --no-out-link ${./inner.nix}); cat $inner > $out; echo $inner >> $out"
                    .formatted(nix, hidden),
                "requiredSystemFeatures = [ \"recursive-nix\" ]; HOME = \"/build\";",
                "--extra-experimental-features recursive-nix --extra-sandbox-paths "
                    + nix.getParent())
            .success();
    assertThat(session.folder.resolve("result")).content().startsWith("deep\n");
    assertThat(session.run("nix-store -q --references " + output).success()).endsWith("-inner\n");
  }

  /** NixOS's tests of virtual machines ask for both features. */
  @Test
  void kvmIsAFeatureAndADeviceOnlyWhereTheHostHasIt() throws Exception {
    Path device = Path.of("/dev/kvm");
    String both = "requiredSystemFeatures = [ \"kvm\" \"nixos-test\" ];";
    String look = "if [ -c /dev/kvm ]; then echo yes; else echo no; fi > $out";
    build(look, "requiredSystemFeatures = [ \"nixos-test\" ];", "").success();
    assertThat(build(look, both, "").status())
        .isEqualTo(Files.isReadable(device) && Files.isWritable(device) ? 0 : 100);
    // A host without the device gets a stand-in, in a mount namespace of its own.
    Session.finish(
            session.start(
                """
        bwrap --unshare-user --dev-bind / / --dev /dev --dev-bind /dev/null /dev/kvm graupel nix-build one.nix --store ./other
        """))
        .success();
    assertThat(session.folder.resolve("result")).hasContent("yes");
  }
}
