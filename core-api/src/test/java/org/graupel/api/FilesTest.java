package org.graupel.api;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.List;
import java.util.Map;
import org.graupel.store.Bytes;
import org.graupel.store.Store;
import org.graupel.store.Stores;
import org.graupel.store.internal.util.PathCodec;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Reading sources, and the modes that confine it. */
class FilesTest {
  @TempDir Path temporary;
  private Path project;

  @BeforeEach
  void layOut() throws IOException {
    project = Files.createDirectories(temporary.toRealPath().resolve("project"));
    Files.writeString(project.resolveSibling("secret"), "secret");
    Files.createDirectory(project.resolve("lib"));
    Files.writeString(project.resolve("lib/default.nix"), "{ here = ./.; line = __curPos.line; }");
    Files.writeString(project.resolve("lib/scoped.nix"), "extra + 1");
    Files.createSymbolicLink(project.resolve("file-link.nix"), Path.of("lib/default.nix"));
    Files.createSymbolicLink(project.resolve("folder-link"), Path.of("lib"));
    Files.createSymbolicLink(project.resolve("escape"), Path.of("../secret"));
    Files.createSymbolicLink(project.resolve("up"), Path.of(".."));
    Files.createSymbolicLink(project.resolve("loop"), Path.of("loop"));
    Files.createSymbolicLink(project.resolve("dangling"), Path.of("nowhere"));
    Files.writeString(
        PathCodec.resolve(project.resolve("lib"), Bytes.copyOf(new byte[] {'n', (byte) 0xff})),
        "latin");
  }

  private Path main(String source) throws IOException {
    return Files.writeString(project.resolve("main.nix"), source);
  }

  private static String print(Configuration.Builder configuration, Path file) {
    return Nix.with(
        "memory://",
        configuration,
        evaluation -> evaluation.file(file).print(Value.Format.NIX).toString());
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "map import [ ./lib ./file-link.nix ./folder-link ./folder-link/default.nix ]",
        "scopedImport { extra = 1; } ./lib/scoped.nix",
        "[ \"${./lib}\" \"${./folder-link}\" \"${./folder-link/scoped.nix}\" \"${./dangling}\" ]",
        "[ (builtins.readDir ./.) (builtins.readFileType ./escape) (builtins.hashFile \"sha1\" ./escape) ]",
        "map builtins.pathExists [ ./dangling ./nowhere ./main.nix/x (toString ./main.nix + \"/\") (toString ./folder-link + \"/.\") ]",
        "map (name: builtins.readFile (./lib + \"/${name}\")) (builtins.attrNames (builtins.readDir ./lib))",
        "builtins.filterSource (path: type: type == \"directory\" || baseNameOf path == \"scoped.nix\") ./.",
        "map builtins.path [ { path = ./folder-link; name = \"n\"; } { path = ./escape; recursive = false; } ]",
        "builtins.findFile [ { prefix = \"p\"; path = toString ./.; } ] \"p/folder-link/../../scoped.nix/../lib\"",
        "builtins.unsafeGetAttrPos \"here\" (import ./file-link.nix // { other = 1; })",
        "[ \"a\r\nb\" ''\r\n\t a\r\n\t b\r\n'' ]"
      })
  void givesWhatTheRealNixGives(String source) throws Exception {
    Nix.Run real =
        Nix.real(
            "nix-instantiate",
            "--store",
            "dummy://",
            "--eval",
            "--strict",
            main(source).toString());
    assertThat(real.status()).as(real.errors()).isZero();
    assertThat(print(Nix.open(), main(source))).isEqualTo(real.output());
  }

  @Test
  void aLoopOfLinksIsAnError() {
    assertThatThrownBy(() -> print(Nix.open(), main("builtins.readFile ./loop")))
        .hasMessageContaining("infinite symlink recursion");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "builtins.readFile ../secret",
        "builtins.readFile ./escape",
        "builtins.readFile ./up/secret",
        "builtins.readFile (toString ./. + \"/../secret\")",
        "builtins.hashFile \"md5\" ./escape",
        "import ./escape",
        "\"${./up/secret}\"",
        "builtins.path { path = ./escape; }",
        "builtins.findFile [ { path = toString ./up; } ] \"secret\"",
        "builtins.fetchurl \"file://${toString ./escape}\""
      })
  void nothingLeadsOutOfWhatIsAllowed(String source) throws IOException {
    Path file = main(source);
    for (Configuration.Builder confined :
        List.of(
            Configuration.safe().toBuilder(),
            Nix.open().setting("restrict-eval", "true").lookupPath(project.toString()),
            Configuration.safe().toBuilder().setting("pure-eval", "true"))) {
      assertThatThrownBy(() -> print(confined, file))
          .isInstanceOf(NixException.Denied.class)
          .hasMessageContaining("is forbidden");
    }
  }

  @Test
  void whatIsForbiddenSeemsAbsent() throws IOException {
    assertThat(
            print(
                Configuration.safe().toBuilder(),
                main("[ (builtins.pathExists ../secret) (builtins.readDir ../.) ]")))
        .isEqualTo("[ false { project = \"directory\"; } ]");
  }

  @Test
  void aCopyOfAParentHoldsOnlyWhatIsAllowed() throws IOException {
    assertThat(
            print(
                Configuration.safe().toBuilder(),
                main("builtins.readDir (builtins.path { path = ../.; name = \"all\"; })")))
        .isEqualTo("{ project = \"directory\"; }");
  }

  @Test
  void pureEvaluationHasNoTimeSystemOrVariables() {
    Configuration.Builder pure =
        Nix.open().setting("pure-eval", "true").environment(Map.of("HOME", "/home"));
    assertThat(
            Nix.print(
                pure,
                "[ (builtins ? currentTime) (builtins ? currentSystem) (builtins.getEnv \"HOME\") ]"))
        .isEqualTo("[ false false \"\" ]");
    assertThatThrownBy(() -> Nix.print(pure, "~/a")).isInstanceOf(NixException.Denied.class);
    assertThat(Nix.print(pure, "builtins.readFile (builtins.toFile \"a\" \"made here\")"))
        .isEqualTo("\"made here\"");
  }

  @Test
  void theNextEvaluationSeesAnEditThatKeepsSizeAndTime() throws IOException {
    Path file = main("1");
    FileTime time = Files.getLastModifiedTime(file);
    try (Store store = Stores.open("dummy://");
        Graupel engine = Graupel.open(store)) {
      assertThat(engine.evaluation().file(file).asLong()).isEqualTo(1);
      Files.setLastModifiedTime(main("2"), time);
      assertThat(engine.evaluation().file(file).asLong()).isEqualTo(2);
    }
  }
}
