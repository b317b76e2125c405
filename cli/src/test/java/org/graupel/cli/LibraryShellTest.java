package org.graupel.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.io.TempDir;

/** Everyday uses of nix-shell on the bundled library. The tests share a store. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class LibraryShellTest {
  private Session session;

  @BeforeAll
  void open(@TempDir Path folder) throws IOException {
    session = LibrarySession.open(folder);
  }

  @Test
  void packagesAreThereAndAPureShellHasNoOthers() {
    assertThat(session.run("nix-shell -p cowsay --pure --run 'cowsay Nix; type -P git'").out())
        .contains("< Nix >")
        .doesNotContain("git");
    assertThat(session.run("nix-shell -p git --pure --run 'git --version'").success())
        .startsWith("git version");
  }

  @Test
  void aShellFileSetsVariablesAndRunsItsHook() throws IOException {
    LibrarySession.write(
        session,
        "shell.nix",
        """
        let pkgs = import <nixpkgs> { config = { }; overlays = [ ]; }; in
        pkgs.mkShellNoCC {
          packages = with pkgs; [ cowsay jq ];
          GREETING = "Good day";
          shellHook = ''
            echo $GREETING | cowsay
            export TOKEN="$(cat ~/token)"
          '';
        }
        """);
    LibrarySession.write(session, "token", "secret");
    assertThat(session.run("nix-shell --run 'jq -nr env.TOKEN'").success())
        .contains("< Good day >")
        .endsWith("secret\n");
  }

  @Test
  void aScriptNamesItsOwnPackages() throws IOException {
    LibrarySession.write(session, "data.json", "{\"a\": 7}");
    LibrarySession.write(
        session,
        "script",
        """
        #!/usr/bin/env nix-shell
        #! nix-shell -i bash --pure
        #! nix-shell -p bash cacert curl jq
        #! nix-shell -I nixpkgs=builtin:stdenv
        curl -s "file://$PWD/data.json" | jq .a
        """);
    assertThat(session.run("nix-shell script").success()).isEqualTo("7\n");
  }

  @Test
  void phasesRunByHand() {
    assertThat(
            inPackage(
                """
                mkdir steps; cd steps
                typeset -f genericBuild | grep -c phases=.*unpackPhase
                unpackPhase; cd $sourceRoot; runPhase patchPhase
                export configureFlags=--extra=1
                configurePhase; buildPhase; cat config.mk answer.c; ls *.so
                """))
        .startsWith("1\n")
        .contains("extra=1", "return 42", "libanswer.so\n");
  }

  @Test
  void aWholeBuildGoesWhereOutPoints() {
    inPackage("mkdir whole; cd whole; export out=$PWD/out dev=$PWD/dev man=$PWD/man; genericBuild");
    assertThat(session.folder.resolve("whole/out/lib/libanswer.so")).exists();
    assertThat(session.folder.resolve("whole/dev/include/answer.h")).exists();
  }

  @Test
  void aFailureEndsThePhaseButNotTheShell() {
    assertThat(
            inPackage(
                """
                mkdir failing; cd failing
                src= unpackPhase; echo unpack=$?
                preBuild="(exit 7); echo went on" genericBuild; echo build=$?
                false; echo alive
                """))
        .contains("unpack=1", "build=7", "alive")
        .doesNotContain("went on", "installPhase");
  }

  private String inPackage(String commands) {
    return session
        .run("nix-shell -E '(import ./fixtures.nix).answer' --run '" + commands + "'")
        .success();
  }

  @Test
  void aFailingPhaseEndsWithItsOwnLastLineAndStatus() throws IOException {
    LibrarySession.write(
        session,
        "failing.nix",
        """
        (import <nixpkgs> { }).stdenvNoCC.mkDerivation {
          name = "failing";
          dontUnpack = true;
          preBuild = "set +e; false; set -e; if false; then :; fi; echo goes on; sh -c 'exit 3'";
          failureHook = "echo hook $exitCode";
        }
        """);
    assertThat(session.run("nix-build failing.nix").err())
        .contains("goes on\nhook 3\n", "exit code 3")
        .doesNotContain("pop_var_context");
  }
}
