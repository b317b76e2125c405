package org.graupel.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The module system of the bundled library. Most cases stand in {@code modules.nix}. */
class ModuleSystemTest {
  private Session session;

  @BeforeEach
  void open(@TempDir Path folder) throws IOException {
    session = LibrarySession.open(folder);
  }

  @Test
  void theCasesHold() {
    assertThat(
            session.run("nix-instantiate --eval --strict -E 'import ./modules.nix { }'").success())
        .isEqualTo("[ ]\n");
  }

  @Test
  void theCasesHoldInNixpkgs() {
    String nixpkgs = System.getenv("GRAUPEL_NIXPKGS");
    assumeTrue(nixpkgs != null, "GRAUPEL_NIXPKGS does not name a checkout of Nixpkgs");
    assertThat(
            session
                .run(
                    "nix-instantiate --eval --strict modules.nix --arg lib 'import <real/lib>' -I real="
                        + nixpkgs)
                .success())
        .isEqualTo("[ ]\n");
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
