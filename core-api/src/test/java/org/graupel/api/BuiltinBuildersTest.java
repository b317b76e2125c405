package org.graupel.api;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.graupel.store.BuildException;
import org.graupel.store.Bytes;
import org.graupel.store.Hash;
import org.graupel.store.HashAlgorithm;
import org.graupel.store.Nar;
import org.graupel.store.NarSource;
import org.graupel.store.Store;
import org.graupel.store.Stores;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.tukaani.xz.LZMA2Options;
import org.tukaani.xz.XZOutputStream;

/** {@code builtin:fetchurl} and {@code builtin:unpack-channel}, which run in this process. */
@EnabledOnOs(OS.LINUX)
class BuiltinBuildersTest {
  private static final Hash HASH = HashAlgorithm.SHA256.hash(Bytes.utf8("contents"));

  @TempDir Path folder;

  /** Builds a derivation with these attributes, and reads a file of its output. */
  private String build(Configuration.Builder configuration, String attributes, String file)
      throws Exception {
    try (Store store = Stores.open("memory://");
        Graupel nix = Graupel.open(store, configuration.build());
        Evaluation evaluation = nix.evaluation()) {
      String code = "derivation { name = \"a\"; system = \"builtin\"; " + attributes + " }";
      return Files.readString(evaluation.expression(code).build().resolve(file));
    }
  }

  private static String fetchurl(String url, Hash hash) {
    return "builder = \"builtin:fetchurl\"; url = \"%s\"; outputHash = \"%s\";"
        .formatted(url, hash);
  }

  private Configuration.Builder showing(String sandboxPath) {
    return Nix.open().setting("sandbox-paths", sandboxPath);
  }

  @Test
  void aLocalFileIsReadThroughItsSandboxPath() throws Exception {
    Files.writeString(folder.resolve("file"), "contents");
    assertThat(build(showing("/shown=" + folder), fetchurl("file:///shown/file", HASH), ""))
        .isEqualTo("contents");
  }

  @ParameterizedTest
  @ValueSource(strings = {"secret", "shown/link", "shown/../secret"})
  void aLocalFileOutsideTheSandboxPathsIsRefused(String name) throws Exception {
    Path secret = Files.writeString(folder.resolve("secret"), "contents");
    Path shown = Files.createDirectory(folder.resolve("shown"));
    Files.createSymbolicLink(shown.resolve("link"), secret);
    assertThatThrownBy(
            () ->
                build(
                    showing(shown.toString()), fetchurl("file://" + folder + "/" + name, HASH), ""))
        .isInstanceOf(BuildException.class)
        .hasMessageContaining("is outside the sandbox");
  }

  @Test
  void theFirstHashedMirrorThatHasTheFileIsUsed() throws Exception {
    Path mirror = Files.createDirectories(folder.resolve("second/sha256"));
    Files.writeString(mirror.resolve(HASH.toBase16()), "contents");
    Configuration.Builder configuration =
        Nix.open()
            .setting(
                "hashed-mirrors", "file://%s/first file://%s/second".formatted(folder, folder));
    assertThat(build(configuration, fetchurl("file:///absent", HASH), "")).isEqualTo("contents");
  }

  @Test
  void unpackRestoresACompressedNar() throws Exception {
    Path tree = Files.createDirectory(folder.resolve("tree"));
    Files.writeString(tree.resolve("file"), "contents");
    Path archive = folder.resolve("tree.nar.xz");
    try (OutputStream out =
        new XZOutputStream(Files.newOutputStream(archive), new LZMA2Options(1))) {
      Nar.write(tree, Nar.Filter.ALL, out);
    }
    String attributes =
        fetchurl("file://" + archive, Nar.digest(NarSource.of(tree)).hash())
            + " unpack = true; outputHashMode = \"recursive\";";
    assertThat(build(showing(folder.toString()), attributes, "file")).isEqualTo("contents");
  }

  @Test
  void fetchurlNeedsAHash() {
    assertThatThrownBy(
            () -> build(Nix.open(), "builder = \"builtin:fetchurl\"; url = \"file:///a\";", ""))
        .hasMessageContaining("must be a fixed-output or impure derivation");
  }

  private String channel(String name, String... files) throws IOException {
    Path archive = folder.resolve("channel.zip");
    try (ZipOutputStream zip = new ZipOutputStream(Files.newOutputStream(archive))) {
      for (String file : files) {
        zip.putNextEntry(new ZipEntry(file));
        zip.write(file.getBytes(UTF_8));
      }
    }
    return "builder = \"builtin:unpack-channel\"; channelName = \"%s\"; src = %s;"
        .formatted(name, archive);
  }

  @Test
  void aChannelsTopFolderGetsTheChannelsName() throws Exception {
    assertThat(build(Nix.open(), channel("stable", "top/default.nix"), "stable/default.nix"))
        .isEqualTo("top/default.nix");
  }

  @Test
  void aChannelNeedsOneTopEntryAndAPlainName() {
    assertThatThrownBy(() -> build(Nix.open(), channel("stable", "a", "b"), ""))
        .hasMessageContaining("must have a single top-level entry");
    assertThatThrownBy(() -> build(Nix.open(), channel("../up", "a"), ""))
        .hasMessageContaining("channelName must be the name of a file");
  }
}
