package org.graupel.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.BufferedReader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

@Timeout(120)
class ProfilesTest {
  private static final String DAY =
      """
      nix-env -f set.nix -qaP
      nix-env -f set.nix -qaP --description --out-path --drv-path --system 'a.*' beta-2
      nix-env -f set.nix -qa -A more --json --meta --out-path
      nix-env -f set.nix -i alpha-1.0
      nix-env -f set.nix -iA more.beta
      nix-env -f set.nix -qasc
      nix-env -f set.nix -u --dry-run
      nix-env -f set.nix -u
      nix-env -q --json --meta --out-path
      nix-env --set-flag priority 3 beta
      nix-env -e alpha absent
      nix-env --rollback
      nix-env -G 2
      nix-env -q --out-path
      nix-env --list-generations
      nix-env --delete-generations 1
      nix-env -p home/other -f set.nix --set -A alpha
      nix-channel --add file://FOLDER/channel.tar.gz pkgs
      nix-channel --list
      nix-channel --update
      nix-env -qaP
      nix-env -iA pkgs.alpha
      nix-instantiate --eval -E '(import <pkgs>).alpha.name'
      nix-collect-garbage --delete-older-than 3d --dry-run
      nix-collect-garbage -d
      nix-env --list-generations
      """;

  private Session session;

  @BeforeEach
  void open(@TempDir Path folder) throws Exception {
    session = new Session(folder);
    session.environment.put(
        "HOME", Files.createDirectory(session.folder.resolve("home")).toString());
    Files.writeString(
        session.folder.resolve("set.nix"),
        """
        let
          make = name: program: more: derivation ({
            inherit name;
            system = builtins.currentSystem;
            builder = "/bin/sh";
            args = [ "-c" "PATH=/usr/bin:/bin; mkdir -p $out/bin $doc; echo ${name} > $out/bin/${program}" ];
          } // more);
        in {
          alpha = make "alpha-1.10" "a" { } // { meta.description = "The first"; };
          old = make "alpha-1.0" "a" { };
          broken = throw "not here";
          more.recurseForDerivations = true;
          more.beta = make "beta-2" "b" { outputs = [ "out" "doc" ]; }
            // { meta = { outputsToInstall = [ "out" ]; odd = null; tags = [ { a = 1.5; } ]; }; };
        }
        """);
    shell("mkdir top && cp set.nix top/default.nix && tar czf channel.tar.gz top");
  }

  @Test
  void aDayPrintsWhatNixPrintsAndEachReadsTheOthersProfile() throws Exception {
    // Nix can read a profile only where the store lies at its logical place.
    session.environment.put("NIX_STORE_DIR", session.folder + "/home/store");
    session.environment.put("NIX_STATE_DIR", session.folder + "/home/state");
    session.environment.put("NIX_LOG_DIR", session.folder + "/home/log");
    session.environment.merge("NIX_CONFIG", "store = local\n", String::concat);
    List<String> day = DAY.replace("FOLDER", session.folder.toString()).lines().toList();
    List<String> expected = new ArrayList<>();
    for (String line : day) {
      expected.add(transcript(line, session.runReference(line)));
    }
    String installed = session.runReference("nix-env -q --out-path").success();
    assertThat(installed).contains("alpha-1.10", "beta-2");
    assertThat(session.run("nix-env -q --out-path").success()).isEqualTo(installed);

    shell("chmod -R u+w home && rm -r home && mkdir home");
    for (int i = 0; i < day.size(); i++) {
      assertThat(transcript(day.get(i), session.run(day.get(i)))).isEqualTo(expected.get(i));
    }
    assertThat(session.runReference("nix-env -q --out-path").success()).isEqualTo(installed);
  }

  @Test
  void channelsAndProfilesWorkInAStoreThatLiesElsewhere() throws Exception {
    session.environment.merge(
        "NIX_CONFIG", "store = " + session.folder + "/root\n", String::concat);
    session.run("nix-channel --add file://" + session.folder + "/channel.tar.gz nixpkgs").success();
    session.run("nix-channel --update").success();
    session.run("nix-env -iA nixpkgs.old").success();
    session.run("nix-env -u").success();
    assertThat(session.run("nix-collect-garbage -d").err())
        .contains("-alpha-1.0'")
        .doesNotContain("-alpha-1.10'");
    assertThat(session.run("nix-instantiate --eval -E '(import <nixpkgs>).old.name'").success())
        .isEqualTo("\"alpha-1.0\"\n");
    assertThat(shell("graupel shell ~/.nix-profile --command bash -c 'cat ~/.nix-profile/bin/a'"))
        .isEqualTo("alpha-1.10\n");
    assertThat(session.run("nix-env -q --store ./other").err())
        .contains("belongs to another store");
    session.run("nix-channel --remove nixpkgs").success();
    assertThat(session.run("nix-env -qa").success()).isEmpty();
    assertThat(session.runReference("nix-env -q").success()).isEqualTo("alpha-1.10\n");
  }

  @Test
  void generationsGoByAgeAndByCount() throws Exception {
    for (String attribute : List.of("old", "alpha", "old", "alpha")) {
      session.run("nix-env -p p -f set.nix --set -A " + attribute).success();
    }
    shell("touch -h -d '9 days ago' p-1-link p-2-link");
    assertThat(session.run("nix-env -p p --delete-generations 5d").err())
        .isEqualTo("removing profile version 1\n");
    assertThat(session.run("nix-env -p p --delete-generations +2").err())
        .isEqualTo("removing profile version 2\n");
    assertThat(session.run("nix-env -p p --delete-generations 3 4").err())
        .contains("cannot delete current");
    assertThat(session.run("nix-env -p p --list-generations").success()).hasLineCount(2);
  }

  @Test
  void aChangeWaitsForNixsLock() throws Exception {
    session.run("nix-env -p p -f set.nix -iA old").success();
    Process holder = session.start("flock p.lock sh -c 'echo held; sleep 1; readlink p'");
    BufferedReader said = holder.inputReader(UTF_8);
    assertThat(said.readLine()).isEqualTo("held");
    session.run("nix-env -p p -e alpha").success();
    assertThat(said.readLine()).isEqualTo("p-1-link");
    assertThat(shell("readlink p")).isEqualTo("p-2-link\n");
  }

  /** Without times, and without the collector's running commentary, whose order is free. */
  private static String transcript(String line, Session.Result result) {
    String messages =
        result
            .err()
            .replaceAll(
                "(?m)^(deleting|determining|finding|note:|removing (old|stale)|waiting) .*\n", "");
    if (line.startsWith("nix-collect-garbage")) {
      // Nix takes the profiles in the order of their folder.
      messages = messages.lines().sorted().toList().toString();
    }
    return (line + "\n" + result.success() + messages)
        .replaceAll("\\d{4}-\\d\\d-\\d\\d [\\d:]{8}", "TIME")
        .replaceAll("[\\d.]+ .iB freed", "some freed");
  }

  private String shell(String script) throws Exception {
    return Session.finish(session.start(script)).success();
  }
}
