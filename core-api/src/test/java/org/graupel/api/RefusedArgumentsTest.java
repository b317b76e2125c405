package org.graupel.api;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Builtins and flake files refuse what the real Nix refuses, and say why. */
class RefusedArgumentsTest {
  @TempDir Path folder;

  private void assertBothRefuse(String expression, String phrase) throws Exception {
    Configuration.Builder configuration = Nix.open().setting("experimental-features", "flakes");
    assertThatThrownBy(() -> Nix.print(configuration, expression))
        .isInstanceOf(NixException.class)
        .satisfies(e -> assertThat(((NixException) e).report(true, false)).contains(phrase));
    Nix.Run real =
        Nix.real(
            "nix-instantiate",
            "--store",
            folder + "/store",
            "--eval",
            "--strict",
            "--read-write-mode",
            "-E",
            expression);
    assertThat(real.status()).as(real.output()).isNotZero();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          builtins.path { path = HERE; nmae = "a"; }                  | Did you mean name?
          builtins.path { name = "a"; }                               | 'path'
          builtins.path { path = HERE; sha256 = hashString "sha256" ""; } | mismatch
          fetchurl { name = "a"; }                                    | 'url' argument required
          fetchurl "file://HERE/a%20b"                                | invalid store path name
          fetchTree { path = "HERE"; }                                | 'type' is missing
          fetchTree { type = "path"; path = "HERE"; name = "a"; }     | 'name'
          fetchTree { type = "path"; path = "HERE"; __final = true; } | '__final'
          fetchTree { type = "path"; path = "HERE"; revCount = -1; }  | negative
          """)
  void aBuiltinRefuses(String call, String phrase) throws Exception {
    Path here = Files.createDirectory(folder.resolve("here"));
    assertBothRefuse("with builtins; " + call.replace("HERE", here.toString()), phrase);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          inputs.self.colour = true;                                   | 'colour' is not supported
          inputs.a = { url = "path:/a"; inputs.self.lfs = true; };     | 'self' input attribute not allowed
          inputs.a = { url = "path:/a"; owner = "me"; };               | unexpected flake input attribute 'owner'
          inputs.a = { type = "path"; path = [ ]; };                   | a list
          """)
  void aFlakeFileIsRefused(String attributes, String phrase) throws Exception {
    Path flake = Files.createDirectory(folder.resolve("flake")).toRealPath();
    Files.writeString(
        flake.resolve("flake.nix"), "{ " + attributes + " outputs = _: { a = 1; }; }");
    assertBothRefuse("(builtins.getFlake \"path:" + flake + "\").a", phrase);
  }

  @Test
  void aSettingThatIsASetIsRefusedWhenTheFlakesSettingsAreRead() throws Exception {
    Files.writeString(folder.resolve("flake.nix"), "{ nixConfig.cores = { }; outputs = _: { }; }");
    assertThatThrownBy(
            () ->
                Nix.with(
                    "memory://",
                    Nix.open(),
                    evaluation -> evaluation.flake("path:" + folder).settings()))
        .hasMessageContaining("setting 'cores' is a set");
  }

  /** A literal with many computed names is evaluated by other code than one with a few. */
  @Test
  void aLongSetOfComputedNamesSkipsNullAndRefusesADuplicate() throws Exception {
    StringBuilder set = new StringBuilder("let id = x: x; in { fixed = 0; ${id null} = 0;");
    for (int i = 0; i < 20; i++) {
      set.append(" ${id \"a%d\"} = %d;".formatted(i, i));
    }
    assertThat(
            Nix.print(
                Nix.open(),
                "let s = " + set + " }; in [ s.a19 (builtins.length (builtins.attrNames s)) ]"))
        .isEqualTo("[ 19 21 ]");
    assertBothRefuse(set + " ${id \"a3\"} = 0; }", "dynamic attribute 'a3' already defined");
    assertBothRefuse(set + " ${id \"fixed\"} = 0; }", "dynamic attribute 'fixed' already defined");
  }
}
