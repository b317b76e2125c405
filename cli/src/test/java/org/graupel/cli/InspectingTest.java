package org.graupel.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

@Timeout(120)
class InspectingTest {
  private static final String SET =
      """
      let
        make = name: more: derivation ({
          inherit name;
          system = builtins.currentSystem;
          builder = "/bin/sh";
          args = [ "-c" "echo making $name; echo $needs > $out; exit $status" ];
          status = 0;
        } // more);
      in rec {
        lib = make "lib-1" { flags = "-O1"; data = ./data; beside = import ../beside.nix; };
        middle = make "middle" { needs = lib; };
        tools = { recurseForDerivations = true; app = make "app" { needs = [ middle ]; }; };
        both = make "both" { needs = [ middle lib ]; };
        apart = make "apart" { };
        fixed = make "fixed" { __structuredAttrs = true; outputHashMode = "recursive"; outputHash = "sha256-${builtins.concatStringsSep "" (builtins.genList (_: "A") 43)}="; };
        broken = abort "never";
      }
      """;

  private Session session;

  @BeforeEach
  void open(@TempDir Path folder) throws Exception {
    session = new Session(folder);
    Files.writeString(
        Files.createDirectory(session.folder.resolve("set")).resolve("default.nix"), SET);
    shell("echo 1 > data; echo 2 > ../beside.nix");
  }

  @Test
  void queriesPrintWhatNixPrints() throws Exception {
    session.environment.put("NIX_REMOTE", session.folder + "/reference");
    session.run("build -f set both").success();
    for (String line :
        List.of(
            "log -f set lib",
            "log ./result",
            "path-info -rsS --sigs ./result",
            "path-info -Sh -f set lib both",
            "path-info --json -rS ./result",
            "path-info --json --json-format 2 --derivation -r -f set lib",
            "derivation show -r ./result",
            "derivation show -f set fixed",
            "why-depends -f set both lib",
            "why-depends --all -f set both lib",
            "why-depends --all --precise -f set both lib",
            "why-depends --precise -f set tools.app lib",
            "why-depends -f set lib both")) {
      String logical = session.run("path-info ./result").success().strip();
      assertThat(session.run(line).success())
          .as(line)
          .isEqualTo(
              session
                  .runReference(line.replace("./result", logical))
                  .success()
                  .replaceAll("\\e\\[[0-9;]*m", ""));
    }
  }

  @Test
  void aDiffNamesOnlyWhereTheDifferenceStarts() throws Exception {
    String old = session.run("nix-instantiate set -A tools.app").success().strip();
    shell("sed -i 's/lib-1/lib-2/' default.nix; echo 2 > data");
    String fresh = session.run("nix-instantiate set -A tools.app").success().strip();
    assertThat(session.run("derivation diff " + old + " " + fresh).success())
        .isEqualTo(
            "lib-2 (through middle → lib-2)\n  source 'data' changed\n  'name': \"lib-1\" → \"lib-2\"\n");
    assertThat(session.run("derivation diff " + old + " " + old).success()).isEmpty();
  }

  @Test
  void aReviewListsWhatAnEditChangesAndWhy() throws Exception {
    String commit = "git add . && git -c user.name=a -c user.email=a@example.org commit -qm a";
    shell("git init -q && " + commit + " && sed -i 's/-O1/-O2/; s/apart =/moved =/' default.nix");
    String expected =
        """
        Causes:
          lib-1
            'flags': "-O1" → "-O2"

        Changed:
          both: needs lib-1
          lib: itself
          middle: needs lib-1
          tools.app: needs middle → lib-1

        Added:
          moved

        Removed:
          apart

        Fail to evaluate, as before:
          broken: evaluation aborted with the following error message: 'never'

        4 changed, 1 added, 1 removed, 1 unchanged
        """;
    assertThat(session.run("review -f set").success()).isEqualTo(expected);
    shell(commit + " && sed -i 's/needs = lib;/& status = 3;/; s/-O2/-O3/' default.nix");
    assertThat(session.run("review -f set HEAD~ HEAD").success()).isEqualTo(expected);

    Session.Result built = session.run("review -f set --build --json");
    assertThat(built.status()).isEqualTo(1);
    assertThat(built.out())
        .contains("\"built\":[\"lib\"]", "\"failedToBuild\":{\"both\":", "exit code 3");
    assertThat(session.run("review -f set nowhere").err()).contains("no revision 'nowhere'");
  }

  private void shell(String script) throws Exception {
    Session.finish(session.start("cd set && " + script)).success();
  }
}
