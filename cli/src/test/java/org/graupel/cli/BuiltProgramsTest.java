package org.graupel.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What was built can be run, though the store does not lie at its logical directory. */
@Timeout(120)
class BuiltProgramsTest {
  private Session session;

  @BeforeEach
  void open(@TempDir Path folder) throws Exception {
    session = new Session(folder);
    session.environment.put(
        "HOME", Files.createDirectory(session.folder.resolve("it's home")).toString());
    Files.writeString(
        session.folder.resolve("set.nix"),
        """
        let
          make = name: programs: more: derivation ({
            inherit name programs;
            system = builtins.currentSystem;
            builder = "/bin/sh";
            script = ''
              #!/bin/sh
              cat ${builtins.toFile "data" name} || exit
              printf '[%s]' "''${0##*/}" "$@"
              exit 7
            '';
            args = [ "-ec" ''
              PATH=/usr/bin:/bin; mkdir -p $out/bin
              for p in $programs; do printf %s "$script" >$out/bin/$p; chmod +x $out/bin/$p; done
            '' ];
          } // more);
        in {
          greeter = make "greeter-1" "greeter it's" { };
          single = make "single-1" "other" { };
          several = make "several-1" "a b" { };
          marked = make "marked-1" "a b" { NIX_MAIN_PROGRAM = "b"; };
          tools = make "tools-1" "env readlink bwrap" { };
        }
        """);
  }

  @Test
  void installedProgramsRunFromThePathThatIsPrintedOnce() throws Exception {
    String said = session.run("nix-env -f set.nix -iA greeter").err();
    String export = said.substring(said.indexOf("export PATH="));
    assertThat(session.run("nix-env -f set.nix -iA tools").err()).doesNotContain("export PATH=");
    assertThat(shell(export + "greeter 'a b' '$x'; echo $?; \"it's\"; env; echo"))
        .isEqualTo("greeter-1[greeter][a b][$x]7\ngreeter-1[it's]tools-1[env]\n");

    session.run("nix-env -e greeter").success();
    assertThat(shell(export + "command -v greeter || echo gone")).isEqualTo("gone\n");
    session.run("nix-env --rollback").success();
    session.run("nix-collect-garbage -d").success();
    assertThat(shell(export + "greeter; echo")).isEqualTo("greeter-1[greeter]\n");
  }

  @Test
  void theUsersOwnFilesAmongTheLaunchersStay() throws Exception {
    session.run("nix-env -p p -f set.nix --set -A several").success();
    Path own = Files.writeString(session.folder.resolve("p-launchers/other"), "mine");
    session.run("nix-env -p p -f set.nix --set -A single").success();
    session.run("nix-env -p p -f set.nix --set -A greeter").success();
    assertThat(own).hasContent("mine");
    assertThat(shell("ls p-launchers; p-launchers/greeter; echo"))
        .isEqualTo("greeter\nit's\nother\ngreeter-1[greeter]\n");
  }

  @Test
  void runTakesAResultLinkOrAProgramInIt() {
    session.run("build -f set.nix greeter single several marked").success();
    assertThat(session.run("run ./result -- x"))
        .isEqualTo(new Session.Result(7, "greeter-1[greeter][x]", ""));
    assertThat(session.run("run ./result-1").out()).isEqualTo("single-1[other]");
    assertThat(session.run("run ./result-2").err()).contains("several programs", "a b");
    assertThat(session.run("run ./result-2/bin/a").out()).isEqualTo("several-1[a]");
    assertThat(session.run("run ./result-3").out()).isEqualTo("marked-1[b]");
    String path = session.run("path-info ./result-2").success().strip();
    assertThat(session.run("run " + path + "/bin/b").out()).isEqualTo("several-1[b]");
    session.run("nix-env -p p -f set.nix -iA several").success();
    assertThat(session.run("run ./p/bin/a").out()).isEqualTo("several-1[a]");
    session.run("build -f . plain").success();
    assertThat(session.run("run ./result").err()).contains("has no program");
  }

  /** OverlayFS cannot take a folder with a comma, so that one is merged by links. */
  @ParameterizedTest
  @ValueSource(strings = {"root", "ro,ot"})
  void theHostsOwnStoreStaysVisible(String root) throws Exception {
    Path host = session.folder.resolve("nix/store");
    Files.writeString(Files.createDirectories(host.resolve("hosts")).resolve("file"), "host's\n");
    session.environment.merge(
        "NIX_CONFIG",
        "store = local?root=%s/%s&store=%s\n".formatted(session.folder, root, host),
        String::concat);
    assertThat(
            session
                .run("shell -f set.nix single -c sh -c 'cat nix/store/hosts/file; id -u; other'")
                .out())
        .isEqualTo("host's\n" + shell("id -u") + "single-1[other]");
    assertThat(
            session
                .run("nix-shell -A shell --run '/bin/cat $plain nix/store/hosts/file'")
                .success())
        .isEqualTo("hook\nhello\nhost's\n");
    session.run("nix-env -p p -f set.nix -iA single").success();
    assertThat(shell("p-launchers/other; echo $?")).isEqualTo("single-1[other]7\n");
    assertThat(shell("ls -A nix/store")).isEqualTo("hosts\n");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "build -f . plain -o link",
        "nix-build -A plain -o link",
        "nix-instantiate -A plain --add-root link"
      })
  void aLinkThatTheStoreCannotHoldDrawsAWarning(String line) {
    assertThat(session.run(line + " --store memory://").err())
        .contains("warning: not making the link '" + session.folder + "/link'");
  }

  private String shell(String script) throws Exception {
    return Session.finish(session.start(script)).success();
  }
}
