package org.graupel.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.graupel.cli.process.ByteStrings;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** {@code nix-store} and its kin, beside the real Nix. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class StoreCommandsTest {
  private Session session;
  private String output;
  private String derivation;

  @BeforeAll
  void build(@TempDir Path folder) throws IOException, InterruptedException {
    session = new Session(folder);
    session.environment.put("NIX_REMOTE", session.folder + "/reference");
    output = session.run("nix-build -A user").success().strip();
    derivation = session.run("nix-instantiate -A user").success().strip();
    Files.createSymbolicLink(
        Files.createDirectory(session.folder.resolve("tree")).resolve("link"), Path.of("nowhere"));
    Files.writeString(
        Files.createDirectory(session.folder.resolve("tree/sub")).resolve("file"), "text");
    Files.write(
        session.folder.resolve("tree.nar"),
        ByteStrings.encode(session.run("nar pack tree").success()));
    Session.finish(session.start("tar cf tree.tar tree")).success();
  }

  @Test
  void aDerivationComesBackFromItsJsonUnlessAnOutputIsWrong() {
    String shown = session.run("derivation show " + derivation).success();
    String json =
        shown.substring(shown.indexOf(":{\"args\"") + 1, shown.lastIndexOf("},\"version\""));
    assertThat(session.run("derivation add", json).success()).isEqualTo(derivation + "\n");
    assertThat(session.run("derivation add", json.replaceAll("\"path\":\"[^\"]*\"", "")).success())
        .isEqualTo(derivation + "\n");
    assertThat(session.run("derivation add", json.replace("\"args\":[", "\"args\":[\"-e\",")).err())
        .contains("has incorrect output");
    assertThat(session.run("derivation add", "{}").err()).contains("'version'");
  }

  @Test
  void onlyAPathThatNothingKeepsIsDeleted() {
    String garbage = session.run("store add --name garbage default.nix").success().strip();
    assertThat(session.run("store delete " + output).err()).contains("still alive");
    assertThat(session.run("store delete " + garbage).success())
        .startsWith("1 store paths deleted");
    assertThat(session.run("store verify " + garbage).status()).isEqualTo(4);
  }

  @Test
  void signaturesTravelFromACacheAndCountOnceForEachKey() {
    session.run("nix-store --generate-binary-cache-key one one.secret one.public").success();
    String path = session.run("nix-build -A plain --no-link").success().strip();
    String cache = "file://" + session.folder + "/signed";
    String verify = "store verify --secret-key-files " + session.folder + "/one.secret " + path;
    session
        .run("copy --to " + cache + "?secret-key=" + session.folder + "/one.secret " + path)
        .success();
    assertThat(session.run(verify + " -n 1").status()).isEqualTo(2);
    session.run(verify + " -n 1 -s " + cache).success();
    assertThat(session.run("store copy-sigs -s " + cache + " " + path).err())
        .contains("imported 1 signatures");
    session.run(verify + " -n 1").success();
    assertThat(session.run(verify + " -n 2 -s " + cache).status()).isEqualTo(2);
  }

  /** Both programs answer from the one store that Graupel filled. */
  @ParameterizedTest
  @ValueSource(
      strings = {
        "nix-store -q DRV OUT",
        "nix-store -qR OUT",
        "nix-store -qR DRV --include-outputs",
        "nix-store -qRu DRV",
        "nix-store -q --references OUT/sub/file",
        "nix-store -q --referrers OUT",
        "nix-store -q --referrers-closure DRV",
        "nix-store -qd OUT DRV",
        "nix-store -q --valid-derivers OUT",
        "nix-store -q --binding note OUT",
        "nix-store -q --binding missing OUT",
        "nix-store -q --hash OUT",
        "nix-store -q --size OUT DRV",
        "nix-store -q --tree OUT DRV",
        "nix-store -q --graph DRV OUT",
        "nix-store -q --graphml DRV",
        "nix-store -q --hash --size OUT",
        "nix-store -qR default.nix",
        "nix-store -r DRV OUT DRV!out",
        "nix-store -r DRV!dev",
        "nix-store --print-env DRV",
        "nix-store --dump-db OUT DRV",
        "nix-store --export OUT DRV",
        "nix-store --dump tree",
        "nix-store --add tree default.nix",
        "nix-store --add missing",
        "nix-store --add-fixed sha1 default.nix",
        "nix-store --add-fixed --recursive sha512 tree",
        "nix-store --print-fixed-path md5 d41d8cd98f00b204e9800998ecf8427e empty",
        "nix-store --check-validity --print-invalid OUT /nix/store/00000000000000000000000000000000-no",
        "nix-store --check-validity /nix/store/00000000000000000000000000000000-no",
        "nix-store --verify-path OUT",
        "nix-store --verify --check-contents",
        "nix-store --gc --query",
        "nix-store --gc --hash",
        "nix-hash tree default.nix",
        "nix-hash --flat --type sha256 --base32 default.nix",
        "nix-hash --flat tree",
        "nix-hash --type sha512 --truncate --sri tree",
        "nix-hash --type sha256 --truncate --base32 tree",
        "nix-hash --type sha1 --to-base64 e4fd8ba5f7bbeaea5ace89fe10255536cd60dab6",
        "nix-hash --to-sri abc",
        "hash path tree default.nix",
        "hash path --mode flat --algo sha1 --format nix32 default.nix",
        "hash file --base16 --type md5 default.nix",
        "hash file tree",
        "hash convert --hash-algo sha1 --to base32 e4fd8ba5f7bbeaea5ace89fe10255536cd60dab6",
        "hash convert --from nix32 sha1:e4fd8ba5f7bbeaea5ace89fe10255536cd60dab6",
        "hash to-base16 sha1-5P2Lpfe76upazon+ECVVNs1g2rY=",
        "store add tree",
        "store add --mode text --name note default.nix",
        "store add-file --hash-algo sha1 --dry-run default.nix",
        "store add --mode deep tree",
        "store ls -lR OUT",
        "store ls -d OUT",
        "store ls --json OUT",
        "store ls OUT/absent",
        "store cat OUT",
        "store cat OUT/absent",
        "store dump-path OUT",
        "nar pack tree",
        "nar ls -lR tree.nar /",
        "nar ls -R --json tree.nar /",
        "nar ls tree.nar /sub/file",
        "nar cat tree.nar /sub/../sub/file",
        "nar cat tree.nar /link",
        "nar ls default.nix /",
        "store verify -r OUT",
        "store verify --sigs-needed 1 OUT",
        "store verify --no-trust -n 1 OUT DRV",
        "store diff-closures OUT DRV",
        "store diff-closures OUT OUT",
        "store make-content-addressed --json OUT",
        "store path-from-hash-part 00000000000000000000000000000000",
        "store frobnicate",
        "store prefetch-file --json file://HERE/default.nix",
        "store prefetch-file --json --executable --name tool --hash-type sha1 file://HERE/default.nix",
        "nix-prefetch-url --print-path --type md5 file://HERE/default.nix",
        "nix-prefetch-url --unpack --print-path file://HERE/tree.tar",
        "nix-prefetch-url file://HERE/tree.tar 0000000000000000000000000000000000000000000000000000",
        "config show system",
        "config show --min-free 2K min-free",
        "config show experimental-features",
        "config show tarball-ttl",
        "config show absent"
      })
  void resultsAndStatusAgree(String template) throws Exception {
    String line =
        template
            .replace("OUT", output)
            .replace("DRV", derivation)
            .replace("HERE", session.folder.toString());
    Session.Result actual = session.run(line);
    Session.Result expected = session.runReference(line);
    assertThat(actual.out()).as(actual.err()).isEqualTo(expected.out());
    assertThat(actual.status()).as(actual.err()).isEqualTo(expected.status());
  }

  @Test
  void aLinkOfEitherProgramNamesItsPath() throws IOException {
    Files.createSymbolicLink(session.folder.resolve("logical"), Path.of(output));
    assertThat(session.run("nix-store -q --resolve result logical").success())
        .isEqualTo(output + "\n" + output + "\n");
    assertThat(session.run("nix-store -q --roots " + output).success())
        .contains(session.folder + "/result -> " + output);
  }

  @Test
  void theLogOfAnOutputIsItsDerivers() {
    String plain = session.run("nix-build -A plain --no-link").success().strip();
    assertThat(session.run("nix-store -l " + plain).success()).startsWith("making");
  }

  @Test
  void anExportedClosureArrivesWholeOrIsRefused() {
    String closure = session.run("nix-store -qR result").success();
    String exported = session.run("nix-store --export --stdin", closure).success();
    assertThat(
            session
                .run(
                    "nix-store --store ./cut --import",
                    exported.substring(0, exported.length() - 20))
                .err())
        .contains("unexpected end");
    assertThat(session.run("nix-store --store ./cut --import", "not an export").err())
        .contains("nix-store --export");
    assertThat(session.run("nix-store --store ./copy --import", exported).success())
        .isEqualTo(closure);
    assertThat(session.run("nix-store --store ./copy --dump-db").success())
        .isEqualTo(
            session
                .run(
                    "nix-store --dump-db --stdin",
                    String.join("\n", closure.lines().sorted().toList()))
                .success());
  }

  @Test
  void aDumpedDatabaseRegistersFilesThatAreInPlace() throws IOException {
    String path = session.run("nix-store --add tree").success().strip();
    String dump = session.run("nix-store --dump-db " + path).success();
    Files.createDirectories(session.folder.resolve("loaded/nix/store"));
    session
        .run("nix-store --restore loaded" + path, session.run("nix-store --dump " + path).success())
        .success();
    assertThat(session.run("nix-store --store ./loaded --load-db", path + "\nxyz\n").err())
        .contains("line 2");
    session.run("nix-store --store ./loaded --load-db", dump).success();
    session.run("nix-store --store ./loaded --verify-path " + path).success();
  }

  @Test
  void damageIsFoundAndRepaired(@TempDir Path folder) throws IOException {
    Session own = new Session(folder);
    own.environment.put("NIX_REMOTE", own.folder + "/s");
    String path = own.run("nix-build -A plain").success().strip();
    Path file = own.folder.resolve("result").toRealPath();
    Files.delete(file);
    Files.writeString(file, "damaged");
    assertThat(own.run("nix-store --verify-path result").err()).contains(path + "' was modified");
    assertThat(own.run("nix-store --verify --check-contents").status()).isOne();
    own.run("nix-store --verify --check-contents --repair").success();
    assertThat(file).hasContent("hello");
  }

  @Test
  void aResultKeepsItsClosureUntilItIsRemoved(@TempDir Path folder) throws IOException {
    Session own = new Session(folder);
    own.environment.put("NIX_REMOTE", own.folder + "/s");
    String path = own.run("nix-build -A user").success().strip();
    assertThat(own.run("nix-collect-garbage --dry-run").success())
        .isEqualTo("1 store paths would be deleted\n");
    assertThat(own.run("nix-store --delete result").err()).contains("alive");
    own.run("nix-store --gc").success();
    assertThat(own.run("nix-store --gc --print-live").success()).contains(path).hasLineCount(6);
    assertThat(own.run("nix-store --gc --print-dead --no-keep-derivations").success().lines())
        .hasSize(3)
        .allMatch(line -> line.endsWith(".drv"));
    Files.delete(own.folder.resolve("result"));
    assertThat(own.run("nix-store --gc --max-freed lots").err()).contains("'lots'");
    assertThat(own.run("nix-collect-garbage").success()).startsWith("6 store paths deleted");
    assertThat(own.run("nix-store --dump-db").success()).isEmpty();
  }
}
