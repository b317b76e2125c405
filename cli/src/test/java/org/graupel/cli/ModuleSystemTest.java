package org.graupel.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;
import java.util.stream.Stream;
import org.graupel.api.Evaluation;
import org.graupel.api.Value;
import org.graupel.junit.NixCases;
import org.graupel.junit.NixTest;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The module system of the bundled library. Most cases stand in {@code modules.nix}. */
@NixTest
class ModuleSystemTest {
  private Session session;

  @BeforeEach
  void open(@TempDir Path folder) throws IOException {
    session = LibrarySession.open(folder);
  }

  @TestFactory
  Stream<DynamicTest> theCasesHold(Evaluation evaluation) {
    return casesWith(evaluation.lookupFile("graupel/lib"));
  }

  private static Stream<DynamicTest> casesWith(Value lib) {
    return NixCases.of(
        lib.evaluation()
            .file(Path.of("src/test/resources/library/modules.nix"))
            .call(Map.of("lib", lib)));
  }

  @TestFactory
  Stream<DynamicTest> theCasesHoldInNixpkgs(Evaluation evaluation) {
    String nixpkgs = System.getenv("GRAUPEL_NIXPKGS");
    assumeTrue(nixpkgs != null, "GRAUPEL_NIXPKGS does not name a checkout of Nixpkgs");
    return casesWith(evaluation.file(Path.of(nixpkgs, "lib")));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '~',
      textBlock =
          """
          { web.port = "x"; }  | `web.port' is not of type `signed integer' | second.nix': "x"
          { web.port = 2; }    | `web.port' has conflicting definition values | first.nix': 1
          { web.prot = 2; }    | `web.prot' does not exist | `web' has `port'
          { web = 2; }         | rather than an attribute set for `web' | type `int'
          { config, lib, ... }: { web.port = lib.mkIf 1 2; } | non-Boolean condition | `web.port'
          { pkgs, ... }: { web.port = pkgs; } | the argument `pkgs' | `_module.args'
          """)
  void errorsNameTheOptionAndTheFile(String module, String cause, String detail)
      throws IOException {
    LibrarySession.write(
        session,
        "first.nix",
        "{ lib, ... }: { options.web.port = lib.mkOption { type = lib.types.int; }; config.web.port = 1; }");
    LibrarySession.write(session, "second.nix", module);
    Session.Result result =
        session.run(
            "nix-instantiate --eval --strict -E '((import <nixpkgs/lib>).evalModules { modules = [ ./first.nix ./second.nix ]; }).config'");
    assertThat(result.status()).isEqualTo(1);
    assertThat(result.err()).contains(cause, detail, "second.nix");
  }
}
