package org.graupel.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.channels.Channels;
import java.nio.channels.Pipe;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Stream;
import org.graupel.api.Configuration;
import org.graupel.api.StoreServer;
import org.graupel.api.StoreServer.Trust;
import org.graupel.store.Bytes;
import org.graupel.store.ContentAddress;
import org.graupel.store.Derivation;
import org.graupel.store.DerivedPath;
import org.graupel.store.GarbageStore;
import org.graupel.store.Hash;
import org.graupel.store.HashAlgorithm;
import org.graupel.store.Nar;
import org.graupel.store.PathInfo;
import org.graupel.store.QueryStore;
import org.graupel.store.Realisation;
import org.graupel.store.RealisationStore;
import org.graupel.store.SigningKey;
import org.graupel.store.Store;
import org.graupel.store.StoreDirectory;
import org.graupel.store.StoreObject;
import org.graupel.store.StorePath;
import org.graupel.store.Stores;
import org.graupel.store.internal.protocol.ProtocolWriter;
import org.graupel.store.internal.protocol.ServeProtocol;
import org.graupel.store.internal.protocol.WorkerOp;
import org.graupel.store.internal.protocol.WorkerProtocol;
import org.graupel.store.internal.spi.SelfBuildingStore;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Graupel as the server, with the real Nix, Graupel and broken peers as clients. */
@Timeout(120)
class ServingTest {
  private static final StoreDirectory DIRECTORY = StoreDirectory.DEFAULT;

  private final List<String> warnings = new CopyOnWriteArrayList<>();
  private Session session;
  private Store store;
  private StoreServer server;
  private Path socket;
  private String uri;

  @BeforeEach
  void start(@TempDir Path folder) throws IOException {
    session = new Session(folder);
    socket = session.folder.resolve("socket");
    uri = "unix://" + socket;
  }

  @AfterEach
  void stop() {
    if (server != null) {
      server.close();
      store.close();
    }
  }

  private void open(String storeUri, String... settings) {
    store = Stores.open(storeUri);
    Configuration.Builder builder =
        Configuration.safe().toBuilder()
            .setting("sandbox-paths", "/bin /lib /lib64? /usr")
            .setting("experimental-features", "ca-derivations")
            .listener(event -> warnings.add(event.toString()));
    for (int i = 0; i < settings.length; i += 2) {
      builder.setting(settings[i], settings[i + 1]);
    }
    server = StoreServer.open(store, builder.build());
  }

  private void serve(Trust trust, String... settings) {
    open(session.folder + "/served", settings);
    server.listen(socket, trust);
  }

  @Test
  void nixBuildsInAStoreThatIsOnlyInMemory() throws Exception {
    open("memory://");
    server.listen(socket, Trust.UNTRUSTED);
    Session.Result built =
        session.runReference("build -L -f . user --print-out-paths --store " + uri);
    String output = built.success().strip();
    assertThat(built.err())
        .containsSubsequence("these 3 derivations will be built", "building '", "making\n");
    assertThat(session.runReference("nix-build -A failing --store " + uri).err())
        .contains("exit code 3", "> sorry");
    assertThat(session.runReference("build -f . wrongHash --store " + uri).err())
        .contains("hash mismatch");
    session.runReference("nix-store --gc --store " + uri).success();
    assertThat(session.runReference("nix-store -qR --store " + uri + " " + output).success())
        .hasLineCount(3);
    // Nix looks for the files of a unix:// store on its own disk, but asks an ssh-ng:// one for
    // them.
    String cat =
        "%s/nix store cat --store 'ssh-ng://localhost?remote-program=graupel%%20daemon&remote-store=%s' %s"
            .formatted(System.getenv("GRAUPEL_REFERENCE_NIX"), uri, output);
    assertThat(Session.finish(session.start(cat)).success()).contains("-plain-1.0 ");
  }

  @Test
  void nixKeepsRootsAndLooksAfterAServedStore() throws Exception {
    serve(Trust.TRUSTED);
    String nix = " --store " + uri + "?root=" + session.folder + "/served";
    String output = session.runReference("nix-build -A plain" + nix).success().strip();
    assertThat(session.runReference("nix-store --gc --print-roots" + nix).success())
        .contains("/result\" -> " + output);
    assertThat(session.runReference("store info --json" + nix).success())
        .contains("\"trusted\":true");
    session.runReference("nix-store --optimise" + nix).success();
    session.runReference("nix-store --verify --check-contents" + nix).success();
    Path files = store.realPath(DIRECTORY.parse(output));
    Files.delete(files);
    assertThat(session.runReference("nix-store --verify --check-contents --repair" + nix).err())
        .contains(output);
    session.runReference("nix-build -A plain" + nix).success();
    assertThat(files).hasContent("hello");
    Files.delete(session.folder.resolve("result"));
    server.close();
    assertThat(socket).doesNotExist();
    assertThat(store.capability(GarbageStore.class).orElseThrow().collect().deleted())
        .contains(output);
  }

  @ParameterizedTest
  @CsvSource({"ssh, nix-store", "ssh-ng, nix-daemon"})
  void nixUsesGraupelAsItsRemoteBuilderAndCopiesFromIt(String scheme, String program)
      throws Exception {
    String machine =
        "%s://localhost?remote-program=graupel%%20%s&remote-store=%s/far"
            .formatted(scheme, program, session.folder);
    session.runReference("nix-instantiate -A plain").success();
    Session.Result result =
        Session.finish(
            session.start(
                """
        set -e; nix=%s
        out=$($nix/nix-build -A plain -j0 --store "$PWD/reference" --builders '%2$s')
        $nix/nix copy --no-check-sigs --store "$PWD/third" --from '%2$s' $out
        cat reference$out third$out
        """
                    .formatted(System.getenv("GRAUPEL_REFERENCE_NIX"), machine)));
    assertThat(result.success()).isEqualTo("hello\nhello\n");
    assertThat(result.err()).contains("making");
  }

  @Test
  void graupelSpeaksTheOlderProtocolToNix() throws Exception {
    session.runReference("nix-store --init").success();
    String machine =
        "ssh://localhost?remote-program=%s/nix-store&remote-store=%s/reference"
            .formatted(System.getenv("GRAUPEL_REFERENCE_NIX"), session.folder);
    String output = session.run("nix-build -A user -j0 --builders " + machine).success().strip();
    assertThat(session.run("log -f . plain").success()).contains("making");
    assertThat(session.run("nix-build -A failing -j0 --builders " + machine).status())
        .isEqualTo(100);
    session.run("copy --store ./back --no-check-sigs --from " + machine + " " + output).success();
    // As in Nix, this protocol takes unsigned paths.
    String tool = session.run("nix-build -A tool").success().strip();
    session.run("copy --to " + machine + " " + tool).success();
    session.runReference("nix-store --verify-path " + tool).success();
    assertThat(session.run("store info --json --store " + machine).success())
        .doesNotContain("trusted");
  }

  @Test
  void aClientThatIsNotTrustedAddsOnlyWhatIsSignedOrContentAddressed() throws Exception {
    SigningKey key = SigningKey.generate("key-1");
    serve(Trust.UNTRUSTED, "trusted-public-keys", key.publicText());
    StoreObject text = StoreObject.text(DIRECTORY, "text", Bytes.utf8("one"), Set.of());
    StoreObject other = StoreObject.text(DIRECTORY, "text", Bytes.utf8("two"), Set.of());
    PathInfo plain =
        PathInfo.of(StorePath.parse("1".repeat(32) + "-plain"), Nar.digest(text.nar()), Set.of())
            .withUltimate(true);
    try (Store client = Stores.open(uri)) {
      assertThatThrownBy(() -> Stores.add(client, new StoreObject(plain, text.nar())))
          .hasMessageContaining("lacks a signature");
      PathInfo forged =
          PathInfo.of(text.path(), Nar.digest(other.nar()), Set.of())
              .withContentAddress(text.info().contentAddress());
      assertThatThrownBy(() -> Stores.add(client, new StoreObject(forged, other.nar())))
          .hasMessageContaining("ca hash mismatch");
      assertThat(store.capability(QueryStore.class).orElseThrow().validPaths()).isEmpty();
      client.add(List.of(text, new StoreObject(key.sign(DIRECTORY, plain), text.nar())));
      assertThat(Stores.pathInfo(store, plain.path()).ultimate()).isFalse();
      Realisation claim =
          new Realisation(
              new Realisation.Id(Hash.zero(HashAlgorithm.SHA256), "out"), text.path(), Set.of());
      RealisationStore realisations = client.capability(RealisationStore.class).orElseThrow();
      assertThatThrownBy(() -> realisations.addRealisation(claim))
          .hasMessageContaining("lacks a signature");
      realisations.addRealisation(key.sign(claim));
      assertThat(realisations.queryRealisation(claim.id())).hasValue(key.sign(claim));
    }
  }

  @Test
  void aDerivationCannotClaimTheOutputOfAnother() throws Exception {
    serve(Trust.UNTRUSTED);
    StorePath victim = StorePath.parse("1".repeat(32) + "-victim");
    ContentAddress empty =
        new ContentAddress(ContentAddress.Method.FLAT, HashAlgorithm.SHA256.hash(new byte[0]));
    for (Derivation.Output output :
        List.of(new Derivation.InputAddressed(victim), new Derivation.Fixed(victim, empty))) {
      Derivation forged =
          new Derivation(
              "victim",
              Map.of("out", output),
              Map.of(),
              Set.of(),
              Bytes.utf8("x86_64-linux"),
              Bytes.utf8("/bin/sh"),
              List.of(Bytes.utf8("-c"), Bytes.utf8(": >" + DIRECTORY.print(victim))),
              Map.of());
      StoreObject file = StoreObject.derivation(DIRECTORY, forged);
      try (Store client = Stores.open(uri)) {
        SelfBuildingStore daemon = client.capability(SelfBuildingStore.class).orElseThrow();
        assertThatThrownBy(() -> Stores.add(client, file)).hasMessageContaining("incorrect output");
        assertThatThrownBy(() -> daemon.build(file.path(), forged, Set.of(), _ -> {}))
            .hasMessageMatching(".*(not privileged|incorrect output).*");
        Stores.add(store, file);
        assertThatThrownBy(
                () ->
                    daemon.realise(
                        List.of(new DerivedPath.Built(file.path(), Set.of())), false, _ -> {}))
            .hasMessageContaining("incorrect output");
      }
    }
    assertThat(store.isValid(victim)).isFalse();
  }

  @Test
  void aClientThatIsNotTrustedCannotReachTheHost() throws Exception {
    serve(Trust.UNTRUSTED);
    Path secret = Files.writeString(session.folder.resolve("secret"), "secret");
    Files.writeString(
        session.folder.resolve("peek.nix"),
        """
        let make = more: derivation ({
          name = "peek"; system = builtins.currentSystem; builder = "/bin/sh"; args = [ "-c" "/bin/cat %1$s > $out" ];
        } // more); in {
          plain = make { };
          hostDeps = make { __impureHostDeps = [ "/etc/alternatives" ]; };
          fetch = import <nix/fetchurl.nix> { url = "file://%1$s"; sha256 = builtins.hashString "sha256" ""; };
        }
        """
            .formatted(secret));
    String build =
        "nix-build peek.nix --store "
            + uri
            + " --no-sandbox --extra-sandbox-paths "
            + secret
            + " --substituters file:///none -A ";
    assertThat(session.runReference(build + "plain").err())
        .contains("client-specified setting 'sandbox'", "untrusted substituter", "No such file");
    assertThat(session.runReference(build + "hostDeps").err()).contains("does not allow");
    assertThat(session.runReference(build + "fetch").err()).contains("outside the sandbox");
    assertThat(session.runReference(build + "plain --repair").err()).contains("not privileged");
  }

  @Test
  void aClientThatIsNotTrustedCannotLiftTheServersLimits() {
    serve(Trust.UNTRUSTED, "max-silent-time", "1");
    assertThat(session.run("nix-build -A endless --max-silent-time 0 --store " + uri).status())
        .isEqualTo(101);
  }

  @Test
  void theUserAtTheOtherEndOfTheSocketDecidesOnTrust() throws Exception {
    String user = Files.getOwner(Path.of("/proc/self")).getName();
    open("memory://", "trusted-users", "");
    server.listen(socket);
    assertThat(Files.getPosixFilePermissions(socket))
        .isEqualTo(PosixFilePermissions.fromString("rw-------"));
    assertThat(session.run("store info --json --store " + uri).success())
        .contains("\"trusted\":false");
    assertThat(session.run("config check --store " + uri).err())
        .contains("[PASS]", "You are not trusted");
    assertThatThrownBy(() -> server.listen(socket)).hasMessageContaining("cannot listen");
    stop();
    open("memory://", "trusted-users", user, "allowed-users", "*");
    server.listen(socket);
    assertThat(Files.getPosixFilePermissions(socket))
        .isEqualTo(PosixFilePermissions.fromString("rw-rw-rw-"));
    assertThat(session.run("store info --json --store " + uri).success())
        .contains("\"trusted\":true");
    stop();
    open("memory://", "trusted-users", "", "allowed-users", "someone-else @no-such-group");
    server.listen(socket);
    assertThat(session.run("store info --store " + uri).status()).isEqualTo(1);
    assertThat(warnings)
        .anyMatch(warning -> warning.contains("'" + user + "' is not allowed to connect"));
  }

  private static ProtocolWriter greeting(OutputStream out) throws IOException {
    return new ProtocolWriter(out, DIRECTORY)
        .number(WorkerProtocol.CLIENT_MAGIC)
        .number(0x125)
        .number(0)
        .number(0);
  }

  /** The input never ends, so a server that waited for the announced data would hang. */
  @ParameterizedTest
  @CsvSource({
    "999, 0, invalid operation",
    "26, 5000, too long",
    "26, -1, too long",
    "31, 1000000000, too long",
    "42, 1000000000, too long",
    "26, 0, not in the Nix store"
  })
  void aMalformedRequestIsRefusedAtOnce(long operation, long length, String reason)
      throws Exception {
    open("memory://");
    Pipe pipe = Pipe.open();
    try (OutputStream to = Channels.newOutputStream(pipe.sink());
        InputStream from = Channels.newInputStream(pipe.source())) {
      greeting(to).number(operation).number(length);
      ByteArrayOutputStream answer = new ByteArrayOutputStream();
      assertThatThrownBy(() -> server.serve(from, answer, Trust.UNTRUSTED))
          .hasMessageContaining(reason);
      assertThat(answer.toString(StandardCharsets.UTF_8)).contains(reason);
    }
  }

  @Test
  void aClientThatDiesWithinAPathLeavesNothing() throws Exception {
    open(session.folder + "/served");
    ByteArrayOutputStream request = new ByteArrayOutputStream();
    greeting(request)
        .number(WorkerOp.ADD_TO_STORE.code)
        .text("half")
        .text("fixed:sha256")
        .paths(Set.of())
        .flag(false)
        .number(100)
        .text("only this");
    assertThatThrownBy(
            () ->
                server.serve(
                    new ByteArrayInputStream(request.toByteArray()),
                    OutputStream.nullOutputStream(),
                    Trust.TRUSTED))
        .isInstanceOf(EOFException.class);
    assertThat(entries()).isEmpty();
  }

  @Test
  void aClientThatDiesDuringABuildEndsIt() throws Exception {
    open(session.folder + "/served");
    StorePath derivation =
        DIRECTORY.parse(
            session.run("nix-instantiate -A endless --store ./served").success().strip());
    Pipe pipe = Pipe.open();
    try (OutputStream to = Channels.newOutputStream(pipe.sink());
        InputStream from = Channels.newInputStream(pipe.source())) {
      greeting(to)
          .number(WorkerOp.BUILD_PATHS.code)
          .requests(List.of(new DerivedPath.Built(derivation, Set.of())))
          .number(0);
      ByteArrayOutputStream answer =
          new ByteArrayOutputStream() {
            @Override
            public void flush() throws IOException {
              if (toString(StandardCharsets.UTF_8).contains("started")) {
                pipe.sink().close();
              }
            }
          };
      assertThatThrownBy(() -> server.serve(from, answer, Trust.TRUSTED))
          .hasMessageContaining("hung up");
    }
    assertThat(entries()).containsExactly(derivation.toString());
  }

  @Test
  void withoutWriteTheOlderProtocolOnlyReads() throws Exception {
    open("memory://");
    ByteArrayOutputStream request = new ByteArrayOutputStream();
    new ProtocolWriter(request, DIRECTORY)
        .number(ServeProtocol.CLIENT_MAGIC)
        .number(0x207)
        .number(ServeProtocol.ADD_TO_STORE_NAR);
    assertThatThrownBy(
            () ->
                server.serveLegacy(
                    new ByteArrayInputStream(request.toByteArray()),
                    OutputStream.nullOutputStream(),
                    OutputStream.nullOutputStream(),
                    Trust.UNTRUSTED))
        .hasMessageContaining("not allowed");
  }

  private List<String> entries() throws IOException {
    try (Stream<Path> files = Files.list(session.folder.resolve("served/nix/store"))) {
      return files
          .map(file -> file.getFileName().toString())
          .filter(name -> !name.equals(".links"))
          .toList();
    }
  }
}
