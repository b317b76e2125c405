package org.graupel.checks;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.code_intelligence.jazzer.junit.FuzzTest;
import com.google.common.jimfs.Jimfs;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.FileSystem;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.graupel.api.Configuration;
import org.graupel.api.Evaluation;
import org.graupel.api.Graupel;
import org.graupel.api.NixConf;
import org.graupel.api.NixException;
import org.graupel.api.Source;
import org.graupel.api.StoreServer;
import org.graupel.fetchers.archive.ArchiveReader;
import org.graupel.fetchers.spi.SshPublicKey;
import org.graupel.http.FileTransfer;
import org.graupel.http.HttpUrl;
import org.graupel.store.Bytes;
import org.graupel.store.Derivation;
import org.graupel.store.Input;
import org.graupel.store.Nar;
import org.graupel.store.NarSource;
import org.graupel.store.QueryStore;
import org.graupel.store.Realisation;
import org.graupel.store.Store;
import org.graupel.store.StoreDirectory;
import org.graupel.store.StoreException;
import org.graupel.store.StorePath;
import org.graupel.store.Stores;
import org.graupel.store.internal.derivation.RealisationJson;
import org.graupel.store.internal.protocol.ServeProtocol;
import org.graupel.store.internal.protocol.WorkerProtocol;
import org.graupel.store.internal.settings.NixSettings;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.TestInstance;

/**
 * Any bytes give a result or a clean error. The build replays the seeds in {@code
 * ParserFuzzTestInputs}; {@code bin/fuzz} searches from them.
 */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class ParserFuzzTest {
  private static final StorePath DRV = StorePath.parse("0".repeat(32) + "-seed.drv");

  /** Without a sandbox program, and with no downloads, a fuzzed derivation does nothing. */
  private static final Configuration NO_BUILDS =
      Configuration.safe().toBuilder()
          .setting("bubblewrap", "/none")
          .javaBuilder("builtin:fetchurl", _ -> {})
          .build();

  private final Store store = Stores.open("dummy://");
  private final Graupel nix =
      Graupel.open(
          store,
          Configuration.safe().toBuilder()
              .environment(Map.of("HOME", "/home/user"))
              .setting("experimental-features", "pipe-operators")
              .build());

  @AfterAll
  void close() {
    nix.close();
    store.close();
  }

  @FuzzTest
  void source(byte[] input) {
    try (Evaluation evaluation = nix.evaluation()) {
      assertThat(evaluation.parse(Source.of("input", Bytes.copyOf(input))).length()).isPositive();
    } catch (NixException e) {
      assertThat(e.position()).as("the place of: %s", e.getMessage()).isPresent();
      assertThat(e.report(true, true)).contains("error:");
    }
  }

  @FuzzTest
  void aterm(byte[] input) {
    Derivation derivation;
    try {
      derivation = Derivation.parse(StoreDirectory.DEFAULT, DRV, Bytes.copyOf(input));
    } catch (StoreException e) {
      assertThat(e).hasMessageContaining("seed.drv");
      return;
    }
    Bytes printed = derivation.toATerm(StoreDirectory.DEFAULT);
    assertThat(Derivation.parse(StoreDirectory.DEFAULT, DRV, printed)).isEqualTo(derivation);
  }

  @FuzzTest
  void archive(byte[] input) throws IOException {
    try (FileSystem memory = Jimfs.newFileSystem()) {
      Path file = Files.write(memory.getPath("archive"), input);
      try {
        ArchiveReader.read(file, true, 1 << 20, (_, contents) -> contents.readNBytes(1 << 20));
      } catch (IOException e) {
        assertThat(e.getMessage()).isNotBlank();
      }
    }
  }

  @FuzzTest
  void publicKeys(byte[] input) {
    try {
      for (SshPublicKey key :
          SshPublicKey.of(Input.of("git").with("publicKeys", new String(input, UTF_8)))) {
        assertThat(key.allowedSigner()).matches("\\* \\S+ \\S+\n");
      }
    } catch (StoreException e) {
      assertThat(e.getMessage()).isNotBlank();
    }
  }

  @FuzzTest
  void url(byte[] input) {
    String text = new String(input, UTF_8);
    HttpUrl base = HttpUrl.parse("http://host/folder/file").orElseThrow();
    for (Optional<HttpUrl> found : List.of(HttpUrl.parse(text), base.resolve(text))) {
      found.ifPresent(
          url -> {
            assertThat(url.target()).matches("/[!-~]*");
            assertThat(HttpUrl.parse(url.toString()).map(HttpUrl::origin)).hasValue(url.origin());
          });
    }
  }

  @FuzzTest
  void pem(byte[] input) throws IOException {
    Path bundle = Files.write(Files.createTempFile("graupel-fuzz", ".pem"), input);
    NixSettings settings = new NixSettings(Map.of("ssl-cert-file", bundle.toString()));
    try (FileTransfer http = new FileTransfer(settings, Map.of(), _ -> {})) {
      assertThat(http.tlsContext().getProtocol()).isEqualTo("TLS");
    } catch (StoreException e) {
      assertThat(e).hasMessageContaining(bundle.toString());
    } finally {
      Files.delete(bundle);
    }
  }

  @FuzzTest
  void narListing(byte[] input) throws IOException {
    try {
      assertThat(Nar.list(new ByteArrayInputStream(input)).size()).isLessThan(input.length);
    } catch (StoreException e) {
      assertThat(e).hasMessageStartingWith("bad archive");
    }
  }

  @FuzzTest
  void nar(byte[] input) throws IOException {
    try (FileSystem memory =
        Jimfs.newFileSystem(
            com.google.common.jimfs.Configuration.unix().toBuilder()
                .setAttributeViews("posix", "user")
                .build())) {
      Path folder = Files.createDirectory(memory.getPath("/folder"));
      Path target = folder.resolve("target");
      try {
        Nar.restore(new ByteArrayInputStream(input), target);
      } catch (StoreException e) {
        assertThat(e.getMessage()).isNotBlank();
        assertThat(folder).isEmptyDirectory();
        return;
      }
      assertThat(Files.exists(target, LinkOption.NOFOLLOW_LINKS)).isTrue();
      try (var entries = Files.list(folder)) {
        assertThat(entries.toList()).containsExactly(target);
      }
      // A tree has one archive, so what was accepted must be that one.
      try (var again = NarSource.of(target, Nar.Filter.ALL).open()) {
        assertThat(input).startsWith(again.readAllBytes());
      }
    }
  }

  @FuzzTest
  void nixConf(byte[] input) throws IOException {
    try (FileSystem memory = Jimfs.newFileSystem(com.google.common.jimfs.Configuration.unix())) {
      Files.write(memory.getPath("/nix.conf"), input);
      NixConf conf =
          NixConf.read(
              Map.of("NIX_CONF_DIR", "/", "NIX_USER_CONF_FILES", ""), memory.getPath("/"), _ -> {});
      assertThat(conf.values().keySet()).allMatch(name -> NixConf.describe(name).isPresent());
    } catch (StoreException e) {
      assertThat(e).hasMessageContaining("nix.conf");
    }
  }

  /** The input follows a greeting. Whatever it is, the store gains only content-addressed paths. */
  @FuzzTest
  void daemon(byte[] input) throws Exception {
    try (Store served = Stores.open("memory://");
        StoreServer server = StoreServer.open(served, NO_BUILDS)) {
      try {
        server.serve(
            greeted(input, WorkerProtocol.CLIENT_MAGIC, 0x125, 0, 0),
            OutputStream.nullOutputStream(),
            StoreServer.Trust.UNTRUSTED);
      } catch (IOException | StoreException e) {
        assertThat(e.getMessage()).isNotBlank();
      }
      assertThat(served.capability(QueryStore.class).orElseThrow().validPaths())
          .allMatch(path -> Stores.pathInfo(served, path).contentAddress() != null);
    }
  }

  @FuzzTest
  void serve(byte[] input) throws Exception {
    try (Store served = Stores.open("memory://");
        StoreServer server = StoreServer.open(served, NO_BUILDS)) {
      OutputStream nowhere = OutputStream.nullOutputStream();
      server.serveLegacy(
          greeted(input, ServeProtocol.CLIENT_MAGIC, 0x207),
          nowhere,
          nowhere,
          StoreServer.Trust.TRUSTED);
    } catch (IOException | StoreException e) {
      assertThat(e.getMessage()).isNotBlank();
    }
  }

  private static InputStream greeted(byte[] input, long... greeting) {
    ByteBuffer all =
        ByteBuffer.allocate(greeting.length * Long.BYTES + input.length)
            .order(ByteOrder.LITTLE_ENDIAN);
    Arrays.stream(greeting).forEach(all::putLong);
    return new ByteArrayInputStream(all.put(input).array());
  }

  @FuzzTest
  void realisation(byte[] input) {
    Realisation realisation;
    try {
      realisation = RealisationJson.parse(new String(input, UTF_8));
    } catch (StoreException e) {
      assertThat(e.getMessage()).isNotBlank();
      return;
    }
    assertThat(RealisationJson.parse(RealisationJson.print(realisation))).isEqualTo(realisation);
  }
}
