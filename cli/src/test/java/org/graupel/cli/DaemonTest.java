package org.graupel.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.graupel.cli.process.ProcessEnvironment;
import org.graupel.cli.process.Terminal;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Timeout(120)
class DaemonTest {
  private static final String GRAPH =
      """
      let
        make = name: script: more: derivation ({
          inherit name;
          system = builtins.currentSystem;
          builder = "/bin/sh";
          args = [ "-c" "PATH=/usr/bin:/bin; echo making ${name}; ${script}" ];
        } // more);
        leaf = name: make name "sleep 1; cat ${builtins.toFile "source" name} > $out" { };
      in rec {
        top = make "top" "cat ${leaf "a"} ${leaf "b"} ${leaf "c"} > $out" { };
        special = make "special" "echo 6 '*' 7 > $out" { requiredSystemFeatures = [ "big-parallel" ]; };
        imported = import special;
        failing = make "failing" "exit 3" { };
        above = make "above" "cat ${failing} > $out" { };
        slow = make "slow" "sleep 60" { };
        wrong = make "wrong" "echo > $out" { outputHashAlgo = "sha256"; outputHash = builtins.hashString "sha256" ""; };
      }
      """;

  private Session session;
  private Peers peers;

  @BeforeEach
  void start(@TempDir Path folder) throws IOException {
    session = new Session(folder);
    session.environment.merge("NIX_CONFIG", "trusted-users = *\n", String::concat);
    Files.writeString(session.folder.resolve("graph.nix"), GRAPH);
    peers = new Peers(session);
  }

  @AfterEach
  void stop() {
    if (peers != null) {
      peers.close();
    }
  }

  private void useDaemon(String... flags) throws Exception {
    session.environment.put("NIX_DAEMON_SOCKET_PATH", peers.daemon("one", flags).toString());
    session.environment.put("NIX_REMOTE", "daemon");
  }

  @Test
  void theCommandsWorkThroughADaemonThatDoesNotTrustThem() throws Exception {
    useDaemon("--option", "trusted-users", "");
    // What the system's file says, the daemon knows itself, so that draws no warning.
    Files.writeString(session.folder.resolve("nix.conf"), session.environment.remove("NIX_CONFIG"));
    Session.Result built = session.run("nix-build -A user");
    String output = built.success().strip();
    assertThat(built.err())
        .containsSubsequence("these 3 derivations will be built", "building '", "making\n")
        .doesNotContain("warning");
    assertThat(session.folder.resolve("one" + output)).exists();
    assertThat(
            session.run("nix-instantiate --eval --read-write-mode graph.nix -A imported").success())
        .isEqualTo("42\n");

    assertThat(session.run("nix-store --gc").err()).contains("-special'");
    assertThat(session.run("nix-store -qR result").success()).hasLineCount(3);
    Files.delete(session.folder.resolve("result"));
    assertThat(session.run("nix-store --gc").err()).contains("deleting '" + output + "'");
  }

  @Test
  void aDaemonsFailuresHaveNixsStatuses() throws Exception {
    useDaemon();
    for (String name : List.of("failing", "above")) {
      Session.Result failed = session.run("nix-build graph.nix -A " + name);
      assertThat(failed.status()).as(failed.err()).isEqualTo(100);
      assertThat(failed.err()).contains("exit code 3", "> making failing");
    }
    assertThat(session.run("nix-build graph.nix -A slow --timeout 1").status()).isEqualTo(101);
    assertThat(session.run("nix-build graph.nix -A wrong").status()).isEqualTo(102);
  }

  @Test
  void aMissingDaemonIsNamed() {
    assertThat(session.run("nix-build -A plain --store unix://" + session.folder + "/absent").err())
        .contains("cannot connect to socket at '" + session.folder + "/absent'");
  }

  @Test
  void closuresTravelOverSshAndTheDaemonChecksSignatures() throws Exception {
    String uri = peers.overSsh(peers.daemon("one"));
    String output = session.run("nix-build -A user").success().strip();
    assertThat(session.run("copy ./result --to " + uri).err()).contains("lacks a signature");
    String machine = uri.substring("ssh-ng://".length()).replace("/nix-daemon", "/nix-store");
    session.run("nix-copy-closure " + machine + " ./result").success();
    session.run("copy --store ./back --no-check-sigs --from " + uri + " " + output).success();
    assertThat(session.run("nix-store --store ./back -qR " + output).success()).hasLineCount(3);
    assertThat(session.run("nix-build graph.nix -A special --store " + uri).err())
        .contains("making special");
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "&max-connections=4"})
  void aCopyOverSshLogsInOnce(String parameter) throws Exception {
    String uri = peers.overSsh(peers.daemon("one")) + parameter;
    String output = session.run("nix-build -A user").success().strip();
    session.run("copy ./result --no-check-sigs --to " + uri).success();
    assertThat(peers.logins()).isEqualTo(1);
    session.run("copy --store ./back --no-check-sigs --from " + uri + " " + output).success();
    assertThat(peers.logins()).isEqualTo(2);
    assertThat(session.run("nix-store --store ./back -qR " + output).success()).hasLineCount(3);
  }

  @ParameterizedTest
  @ValueSource(strings = {"*", ""})
  void extraSubstitutersReachADaemon(String trustedUsers) throws Exception {
    session.run("nix-build -A plain").success();
    session.run("copy ./result --to file://" + session.folder + "/cache").success();
    String cache = "file://" + session.folder + "/cache?trusted=true";
    useDaemon("--option", "trusted-users", trustedUsers, "--trusted-substituters", cache);
    // Without a list of its own, the client has only the addition to send. The daemon's list is
    // empty.
    session.environment.compute("NIX_CONFIG", (_, text) -> text.replace("substituters =\n", ""));
    assertThat(session.run("nix-build -A plain --extra-substituters " + cache).err())
        .contains("copying path")
        .doesNotContain("building");
  }

  @Test
  void aSettingThatADaemonWouldRefuseIsReported() throws Exception {
    useDaemon("--option", "trusted-users", "");
    assertThat(session.run("nix-build -A plain --no-sandbox").err())
        .containsOnlyOnce("ignoring the client-specified setting 'sandbox'");
  }

  @Test
  void aGraphSpreadsOverTwoMachinesAndFinishesWhenOneIsStopped() throws Exception {
    String one = peers.overSsh(peers.daemon("one"));
    String two = peers.overSsh(peers.daemon("two"));
    Files.writeString(session.folder.resolve("machines"), one + " - - 1\n" + two + " - - 2\n");
    ByteArrayOutputStream err =
        new ByteArrayOutputStream() {
          @Override
          public synchronized void write(byte[] bytes, int offset, int length) {
            super.write(bytes, offset, length);
            // All three leaves are running by now, one of them there.
            if (toString(UTF_8).lines().filter(line -> line.startsWith("making")).count() == 3) {
              peers.stop("one");
            }
          }
        };
    int status =
        Main.run(
            Session.words("nix-build graph.nix -A top --max-jobs 0"),
            new ProcessEnvironment(
                session.environment, session.folder, InputStream.nullInputStream()),
            new Terminal(OutputStream.nullOutputStream(), err, session.environment));

    assertThat(status).as(err.toString(UTF_8)).isZero();
    assertThat(err.toString(UTF_8))
        .containsOnlyOnce("warning: cannot build on 'ssh-ng://127.0.0.1");
    assertThat(
            err.toString(UTF_8).lines().filter(line -> line.matches("building '.*' on 'ssh-ng:.*")))
        .hasSize(5);
    assertThat(session.folder.resolve("result")).hasContent("abc");
    assertThat(session.run("nix-store --read-log result").success()).isEqualTo("making top\n");
  }

  @Test
  void aBuilderIsChosenByItsFeaturesAndAFailureThereIsFinal() throws Exception {
    String plain = "unix://" + peers.daemon("one");
    String special = "unix://" + peers.daemon("two", "--option", "trusted-users", "");
    String build =
        "nix-build graph.nix --max-jobs 0 --builders '%s - - 1 9; %s - - 1 1 - big-parallel' -A "
            .formatted(plain, special);
    Session.Result built = session.run(build + "special");
    built.success();
    assertThat(built.err()).contains("on '" + special + "'");

    Session.Result failed = session.run(build + "failing");
    assertThat(failed.status()).isEqualTo(100);
    assertThat(failed.err()).containsOnlyOnce("building '").contains("on '" + plain + "'");
    assertThat(session.run(build + "slow --timeout 1").status()).isEqualTo(101);

    peers.stop("one");
    assertThat(session.run(build + "failing").err())
        .containsSubsequence(
            "'max-jobs' is 0",
            "no builder can take it",
            "cannot connect",
            "mandatory features [big-parallel]");
    assertThat(session.run("nix-build -A plain --builders " + plain).success())
        .contains("plain-1.0");
  }

  @Test
  void aBuilderMayDownloadItsInputs() throws Exception {
    String input = session.run("nix-build -A plain --no-out-link").success().strip();
    session.run("copy --to file://" + session.folder + "/cache " + input).success();
    try (Server server = new Server(session.folder.resolve("cache"))) {
      Path socket = peers.daemon("one", "--substituters", server.url() + "?trusted=true");
      session
          .run("nix-build -A user -j0 --builders-use-substitutes --builders unix://" + socket)
          .success();
      assertThat(server.requests).anyMatch(request -> request.startsWith("/nar/"));
    }
    assertThat(session.folder.resolve("result")).content().contains(input);
  }

  @Test
  void aFolderCanStandInForAMachine() {
    String output =
        session
            .run("nix-build -A user -j0 --builders " + session.folder + "/other")
            .success()
            .strip();
    assertThat(session.folder.resolve("other" + output)).exists();
    assertThat(session.folder.resolve("result")).content().contains(output);
  }
}
