package org.graupel.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** {@code graupel profile}, beside the real Nix. */
@Timeout(120)
class ManifestProfilesTest {
  private Session session;

  @BeforeEach
  void open(@TempDir Path folder) throws IOException {
    session = new Session(folder);
    session.environment.put("NIX_REMOTE", session.folder + "/reference");
    publish("tools", "1.0");
  }

  private void publish(String flake, String version) throws IOException {
    Files.writeString(
        Files.createDirectories(session.folder.resolve(flake)).resolve("flake.nix"),
        """
        { outputs = _: { packages.SYSTEM.default = derivation {
          name = "tool-VERSION"; system = "SYSTEM"; builder = "/bin/sh"; outputs = [ "out" "doc" ];
          args = [ "-c" "/bin/mkdir -p $out/bin $doc/share; echo 'echo VERSION' >$out/bin/tool; /bin/chmod +x $out/bin/tool" ];
        }; }; }
        """
            .replace("VERSION", version)
            .replace("SYSTEM", session.run("config show system").success().strip()));
  }

  private String profile(String words) {
    return session.run("profile " + words + " --profile mine").success();
  }

  @Test
  void aGenerationHasThePathThatNixGivesIt() throws Exception {
    // Nix merges the packages through their logical paths, so this store must lie at its own.
    session.environment.put("NIX_STORE_DIR", session.folder + "/store");
    session.environment.put("NIX_STATE_DIR", session.folder + "/state");
    session.environment.put("NIX_LOG_DIR", session.folder + "/log");
    session.environment.merge("NIX_CONFIG", "store = local\nsandbox = false\n", String::concat);
    for (String words : List.of("add ./tools^doc,out", "add -f . tool --priority 3")) {
      profile(words);
      session.runReference("profile " + words + " --profile theirs").success();
      assertThat(profile("list --json"))
          .isEqualTo(session.runReference("profile list --json --profile theirs").success());
      assertThat(session.folder.resolve("mine").toRealPath())
          .isEqualTo(session.folder.resolve("theirs").toRealPath());
    }
  }

  @Test
  void packagesAreUpgradedRemovedAndRolledBack() throws Exception {
    profile("add ./tools");
    assertThat(session.run("profile add ./tools --profile mine").err())
        .contains("'tools' is already added");
    publish("tools", "2.0");
    profile("upgrade --all");
    assertThat(Session.finish(session.start("mine-launchers/tool")).success()).isEqualTo("2.0\n");
    profile("remove --regex .*TOOLS.*");
    assertThat(profile("list")).isEmpty();
    assertThat(profile("history"))
        .contains("default: ∅ -> 1.0", "default: 1.0 -> 2.0", "default: 2.0 -> ∅");
    assertThat(profile("diff-closures")).contains("Version 1 -> 2:\n  tool: 1.0 → 2.0");
    profile("rollback --to 1");
    profile("wipe-history");
    assertThat(profile("history")).containsOnlyOnce("Version");
    assertThat(profile("list")).contains("Name:               tools", "-tool-1.0");
  }

  @Test
  void aConflictNamesBothPackagesAndLeavesTheProfileAlone() throws Exception {
    publish("rival", "3.0");
    profile("add ./tools");
    assertThat(session.run("profile add ./rival --profile mine").err())
        .contains("/bin/tool", "'rival' (priority 5) and 'tools' (priority 5)");
    assertThat(profile("list")).doesNotContain("rival");
    profile("add ./rival --priority 4");
    assertThat(Session.finish(session.start("mine-launchers/tool")).success()).isEqualTo("3.0\n");
  }

  @Test
  void aProfileOfNixEnvIsTakenOver() {
    session.run("nix-env -p mine -f . -iA tool").success();
    profile("add ./tools --priority 9");
    assertThat(profile("list"))
        .contains("Name:               tool\n", "Name:               tools\n");
    assertThat(session.run("nix-env -p mine -q").err()).contains("incompatible with 'nix-env'");
  }
}
