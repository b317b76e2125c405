package org.graupel.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Timeout(120)
class DevelopTest {
  private Session session;

  @BeforeEach
  void open(@TempDir Path folder) throws Exception {
    session = new Session(folder);
    session.environment.put("NIX_STORE_DIR", session.folder + "/store");
    session.environment.put("NIX_STATE_DIR", session.folder + "/state");
    session.environment.put("NIX_LOG_DIR", session.folder + "/log");
    session.environment.merge("NIX_CONFIG", "store = local\nsandbox = false\n", String::concat);
    session.environment.put("PATH", "/usr/bin:/bin");
    session.environment.put("FLAGS", "user's");
    session.environment.put("TZ", "CET");
    session.environment.put("XDG_DATA_DIRS", "/user/share");
    session.environment.put("NIX_BUILD_SHELL", "/absent/bash");
    session.environment.put("shellHook", "echo outer hook");
    session.environment.put("stdenv", "/absent");
    Files.writeString(
        session.folder.resolve("shells.nix"),
        """
        let
          base = { name = "dev"; system = builtins.currentSystem; builder = "/bin/bash"; outputs = [ "out" "doc" ]; };
          stdenv = derivation (base // {
            outputs = [ "out" ];
            setup = ''
              set -o pipefail; shopt -s nullglob; trap 'echo trapped' EXIT; echo chatter
              export PATH=/tools FLAGS="''${FLAGS-} -O2" TZ=UTC SSL_CERT_FILE=/none XDG_DATA_DIRS=/tools/share
              export NIX_ENFORCE_PURITY=1 SEEN=$HOME:$IN_NIX_SHELL
              hidden="it's" list=(a "b c")
              runHook() { eval "''${!1}"; }
              helper() { echo helped; }
              declare -A empty
            '';
            args = [ "-c" "/bin/mkdir $out; echo \\"$setup\\" >$out/setup" ];
          });
        in {
          bare = derivation (base // { HOME = "/drv"; TERM = "drv"; });
          full = derivation (base // {
            inherit stdenv;
            prefix = "${placeholder "doc"}/share";
            shellHook = "echo hook $hidden \\${list[1]} $- $(shopt -p nullglob); helper; empty[a]=1 empty[b]=2; echo \\${empty[a]}";
          });
          structured = derivation (base // {
            inherit stdenv;
            __structuredAttrs = true;
            prefix = placeholder "doc";
            shellHook = "echo \\${outputs[out]} $prefix";
          });
          broken = derivation (base // { stdenv = builtins.toFile "no-folder" ""; });
        }
        """);
    Files.writeString(
        session.folder.resolve("show"),
        """
        for each in PATH FLAGS TZ HOME TERM SSL_CERT_FILE XDG_DATA_DIRS NIX_ENFORCE_PURITY SEEN IN_NIX_SHELL \\
            NIX_STORE SHELL name out doc prefix hidden dontAddDisableDepTrack; do
          echo "$each=${!each-unset}"
        done
        """);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "bare",
        "full",
        "structured",
        "full -i",
        "full -i -k TZ -s FLAGS mine -s TERM mine",
        "full -u TZ"
      })
  void theEnvironmentIsNixs(String words) throws Exception {
    String line = "develop -f shells.nix " + words + " -c /bin/bash show";
    assertThat(session.run(line).success()).isEqualTo(session.runReference(line).success());
  }

  @Test
  void theSetupSeesNoneOfTheUsersVariablesAndLeavesTheSessionsAlone() {
    assertThat(session.run("develop -f shells.nix full -c bash show").success().lines())
        .startsWith(
            "hook it's b c hB shopt -u nullglob",
            "helped",
            "1",
            "PATH=/tools:/usr/bin:/bin",
            "FLAGS= -O2",
            "TZ=CET")
        .contains(
            "XDG_DATA_DIRS=/tools/share:/user/share",
            "SSL_CERT_FILE=unset",
            "name=dev-env",
            "prefix=" + session.folder + "/outputs/doc/share");
  }

  @Test
  void theFilesOfStructuredAttributesNameOutputsThatCanBeWritten() {
    assertThat(
            session
                .run(
                    "develop -f shells.nix structured -c sh -c 'cat $NIX_ATTRS_JSON_FILE $NIX_ATTRS_SH_FILE'")
                .success())
        .contains(
            "\"out\":\"" + session.folder + "/outputs/out\"",
            "['doc']='" + session.folder + "/outputs/doc'");
  }

  @ParameterizedTest
  @ValueSource(strings = {"full", "structured"})
  void aPrintedEnvironmentIsNixs(String name) throws Exception {
    String line = "print-dev-env -f shells.nix " + name;
    List<String> shown = new ArrayList<>();
    for (Session.Result script :
        List.of(
            session.run(line + " --profile saved"),
            session.run("print-dev-env ./saved"),
            session.runReference("print-dev-env ./saved"),
            session.runReference(line))) {
      Files.writeString(session.folder.resolve("environment"), script.success());
      shown.add(
          Session.finish(
                  session.start(
                      "PATH=/usr/bin:/bin; source ./environment; source ./show | /bin/grep -v ^SHELL="))
              .success());
    }
    assertThat(shown).allSatisfy(each -> assertThat(each).isEqualTo(shown.getLast()));
    Files.writeString(session.folder.resolve("environment"), session.run(line).success());
    assertThat(
            Session.finish(
                    session.start(
                        "PATH=; source ./environment; [[ -d $TMPDIR ]] && /bin/rm -r $TMPDIR"))
                .status())
        .isZero();
    assertThat(session.run("develop ./saved -c printenv FLAGS").success()).endsWith(" -O2\n");
  }

  @Test
  void flagsThatContradictEachOtherAreRefused() {
    assertThat(session.run("develop -f shells.nix bare -s A 1 -s A 2").err())
        .contains("Duplicate definition");
    assertThat(session.run("develop -f shells.nix bare -u A -s A 2").err())
        .contains("Cannot set environment variable 'A'");
  }

  @Test
  void aSetupThatFailsRunsNothing() {
    Session.Result result = session.run("develop -f shells.nix broken -c echo ran");
    assertThat(result.status()).isEqualTo(1);
    assertThat(result.out()).isEmpty();
    assertThat(result.err()).contains("setup of the derivation failed", "no-folder/setup");
  }

  @Test
  void aPhaseRunsInTheFlakesFolder() throws Exception {
    Files.writeString(
        Files.createDirectory(session.folder.resolve("project")).resolve("flake.nix"),
        """
        { outputs = _: { it = derivation { name = "it"; system = "any"; builder = "/bin/bash"; buildPhase = "pwd"; }; }; }
        """);
    assertThat(session.run("develop ./project#it --build").success())
        .isEqualTo(session.folder + "/project\n");
    Session.finish(session.start("cd project && git init -q && git add .")).success();
    assertThat(session.run("develop ./project#it --build").success())
        .isEqualTo(session.folder + "/project\n");
  }
}
