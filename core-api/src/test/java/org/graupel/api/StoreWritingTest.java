package org.graupel.api;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.graupel.store.Store;
import org.graupel.store.StorePath;
import org.graupel.store.Stores;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** What an evaluation writes to its store, and reads back: import from derivation above all. */
class StoreWritingTest {
  private static final String PRELUDE =
      """
      let
        script = name: text: derivation { inherit name; system = builtins.currentSystem; builder = "/bin/sh"; args = [ "-c" text ]; };
        built = script "built" "/bin/mkdir $out; echo 6 \\\\* 7 > $out/default.nix; echo ${builtins.toFile "note" "n"} > $out/note";
      in
      """;

  @TempDir Path temporary;

  static Stream<Arguments> readers() {
    return Stream.of(
        Arguments.of("import built", "42"),
        Arguments.of("scopedImport { } \"${built}/default.nix\"", "42"),
        Arguments.of("builtins.readFile \"${built}/default.nix\"", "\"6 * 7\\n\""),
        Arguments.of("builtins.hasContext (builtins.readFile \"${built}/note\")", "true"),
        Arguments.of("builtins.readFileType built", "\"directory\""),
        Arguments.of("builtins.attrNames (builtins.readDir built)", "[ \"default.nix\" \"note\" ]"),
        Arguments.of("builtins.pathExists \"${built}/note\"", "true"),
        Arguments.of(
            "builtins.hashFile \"md5\" \"${built}/default.nix\" == builtins.hashString \"md5\" \"6 * 7\\n\"",
            "true"),
        Arguments.of(
            "builtins.readDir (builtins.filterSource (p: _: baseNameOf p == \"note\") built)",
            "{ note = \"regular\"; }"),
        Arguments.of("import (builtins.path { path = built; name = \"copy\"; })", "42"),
        Arguments.of("import (builtins.findFile [ { path = built; } ] \"default.nix\")", "42"));
  }

  @ParameterizedTest
  @MethodSource("readers")
  void readingAnOutputBuildsItIfThatIsAllowed(String use, String expected) {
    assertThat(Nix.print(Nix.open(), PRELUDE + use)).isEqualTo(expected);
    assertThatThrownBy(
            () ->
                Nix.print(
                    Nix.open().setting("allow-import-from-derivation", "false"), PRELUDE + use))
        .isInstanceOf(NixException.Denied.class)
        .hasMessageContaining("'allow-import-from-derivation' is disabled");
  }

  @Test
  void aFailedBuildCarriesItsStatusAndLog() {
    NixException.Build error =
        catchThrowableOfType(
            NixException.Build.class,
            () ->
                Nix.print(
                    Nix.open(),
                    PRELUDE + "builtins.tryEval (import (script \"bad\" \"echo why; exit 3\"))"));
    assertThat(error.failure().exitCode()).hasValue(3);
    assertThat(error.failure().logTail()).containsExactly("why");
    assertThat(error.position()).isPresent();
  }

  @Test
  void aDerivationFileImportsAsItsDerivation() {
    assertThat(
            Nix.print(
                Nix.open(),
                PRELUDE
                    + "let again = import built.drvPath; in [ (again == built) again.name (import again) ]"))
        .isEqualTo("[ true \"built\" 42 ]");
  }

  @Test
  void nothingIsWrittenUntilItIsNeeded() {
    try (Store store = Stores.open("memory://");
        Graupel engine = Graupel.open(store);
        Evaluation evaluation = engine.evaluation()) {
      List<NixPackage> both =
          evaluation.expression(PRELUDE + "[ built (script \"other\" \"\") ]").packages(Map.of());
      StorePath other = both.get(1).derivationPath();
      assertThat(store.isValid(both.get(0).derivationPath())).isFalse();
      assertThat(Stores.closure(store, List.of(both.get(0).request(Set.of()).derivation())))
          .hasSize(2);
      assertThat(store.isValid(other)).isFalse();
      evaluation.writeAll();
      assertThat(store.isValid(other)).isTrue();
    }
  }

  @Test
  void aDerivationThatWouldReadBackAsAnotherIsNotWritten() {
    try (Store store = Stores.open("memory://");
        Graupel engine = Graupel.open(store);
        Evaluation evaluation = engine.evaluation()) {
      evaluation
          .expression("(derivation { name = \"a\"; system = ''b\\c''; builder = \"d\"; }).drvPath")
          .asString();

      assertThatThrownBy(evaluation::writeAll).hasMessageContaining("the system has a backslash");
    }
  }

  @Test
  void writesTheSameFilesAsTheRealNix() throws Exception {
    Files.writeString(temporary.resolve("source.txt"), "source");
    Path file =
        Files.writeString(
            temporary.resolve("many.nix"),
            PRELUDE
                + "builtins.foldl' (before: i: script \"step-${toString i}\" \"${before} ${built.drvPath} ${./source.txt}\") built (builtins.genList (i: i) 600)");
    Path theirs = temporary.resolve("theirs");
    Path ours = temporary.resolve("ours");
    assertThat(Nix.real("nix-instantiate", "--store", theirs.toString(), file.toString()).status())
        .isZero();
    try (Store store = Stores.open(ours.toString());
        Graupel engine = Graupel.open(store, Configuration.commandLine(Map.of()));
        Evaluation evaluation = engine.evaluation()) {
      assertThat(evaluation.file(file).asPackage().orElseThrow().derivationPath().name())
          .isEqualTo("step-599.drv");
      evaluation.writeAll();
    }
    assertThat(Nix.real("nix-store", "--store", ours.toString(), "--dump-db").output())
        .isNotEmpty()
        .isEqualTo(Nix.real("nix-store", "--store", theirs.toString(), "--dump-db").output());
  }
}
