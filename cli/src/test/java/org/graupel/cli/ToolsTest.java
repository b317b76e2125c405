package org.graupel.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Assumptions;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** What programs that drive Nix rely on. */
@Timeout(180)
class ToolsTest {
  private Session session;

  @BeforeEach
  void open(@TempDir Path folder) throws IOException {
    session = new Session(folder);
    session.environment.put("NIX_REMOTE", session.folder + "/reference");
  }

  @Test
  void direnvLoadsAFlakeWhoseStoreIsNotAtItsLogicalDirectory() throws Exception {
    Assumptions.assumeTrue(
        Session.finish(session.start("command -v direnv")).status() == 0,
        "direnv is not installed");
    Path project = Files.createDirectory(session.folder.resolve("project"));
    String system = session.run("config show system").success().strip();
    Files.writeString(
        project.resolve("default.nix"),
        Files.readString(session.folder.resolve("default.nix"))
            .replace("builtins.currentSystem", '"' + system + '"'));
    Files.writeString(
        project.resolve("flake.nix"),
        "{ outputs = _: { devShells.%s.default = (import ./. { }).shell; }; }".formatted(system));
    Files.writeString(project.resolve(".envrc"), "use flake\n");
    Session.Result result =
        Session.finish(
            session.start(
                """
        ln -s graupel launcher/nix; cd project; direnv allow
        direnv exec . sh -c 'graupel store gc >&2; echo $HOOKED; tool word'
        """));
    assertThat(result.out()).as(result.err()).isEqualTo("yes\n[word][]");
    assertThat(result.status()).isEqualTo(7);
  }

  @Test
  void theJsonLogHasAnActivityForEachBuildAndNoOtherText() {
    Session.Result result =
        session.run(
            "build -f . plain failing --keep-going --log-format internal-json --json-log-path log.json");
    assertThat(result.err().lines()).allMatch(line -> line.startsWith("@nix {"));
    assertThat(result.err())
        .containsPattern(
            "\"action\":\"start\",\"fields\":\\[\"/nix/store/\\w+-plain-1.0.drv\",\"\",1,1],\"id\":(\\d+).*\"type\":105}(?s:.*)\"fields\":\\[\"making\"],\"id\":\\1,\"type\":101(?s:.*)\"stop\",\"id\":\\1}")
        .contains("{\"action\":\"msg\",\"level\":0,\"msg\":\"error: Cannot build");
    assertThat(session.folder.resolve("log.json"))
        .content(UTF_8)
        .isEqualTo(result.err().replace("@nix ", ""));
  }

  @Test
  void theXmlOfAQueryIsNixs() throws Exception {
    Files.writeString(
        session.folder.resolve("set.nix"),
        """
        with import ./. { }; [
          (split // { meta = { description = "<a> & \\"b\\"\\n"; rank = 1; share = 0.5; free = true; tags = [ "x" 1 ]; people.a = "b"; call = x: x; }; })
          plain
          (plain // { name = assert false; "unavailable"; })
        ]
        """);
    for (String flags : List.of("", "--meta --out-path --drv-path --description", "-s -c")) {
      String line = "nix-env -f set.nix -qa --xml " + flags;
      assertThat(session.run(line).success()).isEqualTo(session.runReference(line).success());
    }
  }

  @Test
  void repairRewritesADerivationAndRebuildsWhatAnOutputRefersTo() throws Exception {
    Path derivation =
        Path.of(
            session.folder
                + "/reference"
                + session.run("nix-instantiate -A user").success().strip());
    Path input =
        Path.of(
            session.folder
                + "/reference"
                + session
                    .run("nix-build -A plain -A user")
                    .success()
                    .lines()
                    .findFirst()
                    .orElseThrow());
    String text = Files.readString(derivation);
    for (Path file : List.of(derivation, input)) {
      Files.setPosixFilePermissions(file, PosixFilePermissions.fromString("rw-r--r--"));
      Files.writeString(file, "");
    }
    assertThat(session.run("nix-build -A user --repair").err()).contains("corrupted or missing");
    assertThat(derivation).hasContent(text);
    assertThat(input).hasContent("hello");
  }

  @Test
  void aShellTakesADerivationWithItsOutput() {
    String derivation = session.run("nix-instantiate -A split.dev").success().strip();
    assertThat(derivation).endsWith("!dev");
    assertThat(session.run("nix-shell " + derivation + " --run 'echo $name'").success())
        .isEqualTo("split\n");
  }

  @Test
  void aVariableTurnsWarningsIntoErrors() {
    session.environment.put("NIX_ABORT_ON_WARN", "1");
    assertThat(session.run("eval --expr 'builtins.warn \"careful\" 1'").status()).isEqualTo(1);
  }

  @Test
  void anOldChannelAndALinkedFileAreBothOffered() throws Exception {
    Session.finish(
            session.start(
                """
        mkdir -p old/nixexprs .nix-defexpr && cp default.nix old/nixexprs && tar -C old -cjf old/nixexprs.tar.bz2 nixexprs
        ln -s ../default.nix .nix-defexpr/linked
        """))
        .success();
    session.run("nix-channel --add file://" + session.folder + "/old").success();
    session.run("nix-channel --update").success();
    assertThat(session.run("nix-env -qaP plain").success()).contains("old.plain", "linked.plain");
  }

  @Test
  void aStringThatIsNotOneStorePathCannotBeBuilt() {
    assertThat(session.run("build -f . plain.drvPath").err())
        .contains("complete source and binary closure");
    assertThat(session.run("build -f . plain.name").err()).contains("has 0 entries in its context");
  }

  @Test
  void aCopyCanBeLinkedAndMadeAProfile() {
    String path = session.run("build -f . plain --no-link --print-out-paths").success().strip();
    session
        .run(
            "copy --no-check-sigs --to "
                + session.folder
                + "/other -o link --profile profile "
                + path)
        .success();
    session.run("store gc --store " + session.folder + "/other").success();
    assertThat(session.folder.resolve("link")).hasContent("hello");
    assertThat(session.folder.resolve("profile")).hasContent("hello");
  }

  @Test
  void aLogIsCompressedAndMayComeFromASubstituter() throws IOException {
    String path = session.run("build -f . plain --no-link --print-out-paths").success().strip();
    session.run("build -f . split --no-link --no-compress-build-log").success();
    try (Stream<Path> files = Files.walk(session.folder.resolve("reference/nix/var/log"))) {
      assertThat(
              files
                  .filter(Files::isRegularFile)
                  .map(file -> file.getFileName().toString().substring(31)))
          .containsExactlyInAnyOrder("plain-1.0.drv.bz2", "split.drv");
    }
    String cache = "file://" + session.folder + "/cache";
    session.run("copy --to " + cache + " " + path).success();
    session.run("store copy-log --to " + cache + " " + path).success();
    String log = "log " + path + " --store " + session.folder + "/other";
    assertThat(session.run(log).err()).contains("is not available");
    assertThat(session.run(log + " --substituters " + cache).success()).isEqualTo("making\n");
  }

  @Test
  void buildsThatAreReadyStartInTheOrderOfTheirNames() {
    assertThat(session.run("nix-build -j1 -A tool -A split -A plain").err().lines())
        .filteredOn(line -> line.startsWith("building "))
        .extracting(line -> line.replaceAll(".*?-(.*)\\.drv.*", "$1"))
        .containsExactly("plain-1.0", "split", "tool-2.0");
  }

  @Test
  void aDirtyFlakeHasAFingerprintThatFollowsItsFiles() throws Exception {
    String script =
        """
        mkdir flake; cd flake; git init -q; echo '{ outputs = _: { }; }' >flake.nix; git add .
        git -c user.name=a -c user.email=a@localhost commit -qm a
        for edit in : 'echo >>flake.nix' : 'echo >>flake.nix'; do
          eval "$edit"; graupel flake metadata --json | grep -o '"fingerprint":"[0-9a-f]*"'
        done
        """;
    List<String> seen = Session.finish(session.start(script)).success().lines().toList();
    assertThat(seen).hasSize(4).element(1).isEqualTo(seen.get(2));
    assertThat(Set.copyOf(seen)).hasSize(3);
  }

  @Test
  void theStatusOfAPackageComesFromCachesThatWantManyQueries() throws IOException {
    String cache = "file://" + session.folder + "/cache";
    session.run("copy -f . plain --to " + cache).success();
    String query = "nix-env -f . -qas plain tool --store ./other --substituters " + cache;
    assertThat(session.run(query).success()).isEqualTo("---  plain-1.0\n---  tool-2.0\n");
    Files.writeString(
        session.folder.resolve("cache/nix-cache-info"),
        "WantMassQuery: 1\n",
        StandardOpenOption.APPEND);
    assertThat(session.run(query).success()).isEqualTo("--S  plain-1.0\n---  tool-2.0\n");
    assertThat(session.run(query + " --prebuilt-only").success()).isEqualTo("--S  plain-1.0\n");
  }

  @Test
  void aFixedOutputComesFromACacheForAnotherStoreDirectory() throws IOException {
    Files.writeString(session.folder.resolve("data"), "text");
    String cache = "file://" + session.folder + "/cache?store=/elsewhere/store";
    session.run("store add-file data --store " + cache).success();
    String hash = session.run("hash file data").success().strip();
    session
        .run(
            "nix-build <nix/fetchurl.nix> --argstr url file:///absent/data --argstr hash %s --substituters %s"
                .formatted(hash, cache))
        .success();
    assertThat(session.folder.resolve("result")).hasContent("text");
  }

  @Test
  void aPackageWhoseMetaThrowsIsListedAsNixListsIt() throws Exception {
    Files.writeString(
        session.folder.resolve("set.nix"),
        """
        builtins.mapAttrs (name: meta: derivation { inherit name; system = "any"; builder = "none"; } // { inherit meta; }) {
          a = { a = "x"; description = "d"; license = throw "removed"; z = 1; };
          b = { description = 1; list = [ (throw "x") ]; };
          c = throw "all of it";
        }
        """);
    for (String flags : List.of("--xml --meta", "--json --meta", "--xml --description")) {
      String query = "nix-env -f set.nix -qa " + flags;
      assertThat(session.run(query).success()).isEqualTo(session.runReference(query).success());
    }
  }
}
