package org.graupel.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.io.TempDir;

/** {@code testers.runNixOSTest} and {@code testers.nixosTest}, with real guests under QEMU. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class MachineTestsTest {
  private static final String BUILD = "nix-build --no-out-link machines.nix -A ";
  private Session session;

  @BeforeAll
  void open(@TempDir Path folder) throws IOException {
    session = LibrarySession.open(folder);
  }

  @AfterEach
  void noQemuIsLeft() {
    assertThat(ProcessHandle.current().descendants())
        .noneMatch(process -> process.info().command().orElse("").contains("qemu"));
  }

  private void assumeThatGuestsCanRun() {
    Session.Result result = session.run("nix-instantiate machines.nix -A pair");
    assumeTrue(
        !result.err().contains("apt-get install"),
        () ->
            result
                .err()
                .lines()
                .filter(line -> line.contains("apt-get install"))
                .toList()
                .getLast()
                .strip());
  }

  @Test
  void twoMachinesRunTheirServicesAndReachEachOther() {
    assumeThatGuestsCanRun();
    String output = session.run(BUILD + "pair").success().strip();
    assertThat(session.run("nix-store --dump " + output).success())
        .contains("copied", "new folder", "a note");
  }

  @Test
  void aFailureNamesTheCommandAndShowsTheGuestsLog() {
    assumeThatGuestsCanRun();
    Session.Result result = session.run(BUILD + "failing -Q");
    assertThat(result.status()).isEqualTo(100);
    assertThat(result.err())
        .containsSubsequence(
            "The end of the log of only",
            "from the guest",
            "At line 2 of testScript",
            "In the subtest \"the part\"",
            "only: command `echo from the guest >&2; exit 7` failed (exit code 7)");
  }

  @Test
  void aScriptCannotOutliveItsTimeLimit() {
    assumeThatGuestsCanRun();
    assertThat(session.run(BUILD + "endless").err()).contains("timed out after 2 seconds");
  }

  @Test
  void aBuildThatIsStoppedTakesItsGuestsWithIt() {
    assumeThatGuestsCanRun();
    session.run(BUILD + "failing.driver").success();
    assertThat(session.run(BUILD + "failing --timeout 2").err())
        .contains("only: starting", "timed out");
  }

  @Test
  void theInteractiveDriverHasTheMachinesInScope() throws Exception {
    assumeThatGuestsCanRun();
    assertThat(
            Session.finish(
                    session.start(
                        "echo 'print(machines, only.is_up())' | graupel run --file machines.nix failing.driverInteractive"))
                .success())
        .contains("[<Machine 'only'>] False");
  }

  @Test
  void theResultHasTheConfigurationOfEachNode() {
    assertThat(
            session
                .run("eval --file machines.nix pair.nodes.web-server.networking --json")
                .success())
        .isEqualTo("{\"hostName\":\"web\",\"primaryIPAddress\":\"192.168.1.2\"}\n");
  }

  @Test
  void otherOptionsOfNixOsPointToTheRealNixpkgs() throws IOException {
    LibrarySession.write(
        session,
        "node.nix",
        "{ services.nginx.enable = true; networking.firewall.enable = false; }");
    Session.Result result =
        session.run(
            "nix-instantiate -E '(import <nixpkgs> { }).nixosTest { nodes.a = ./node.nix; testScript = \"\"; }'");
    assertThat(result.err())
        .contains("`nodes.a.networking.firewall' does not exist", "node.nix", "real Nixpkgs");
  }
}
