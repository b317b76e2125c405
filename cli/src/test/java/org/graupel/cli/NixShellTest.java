package org.graupel.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class NixShellTest {
  private Session session;

  @BeforeEach
  void open(@TempDir Path folder) throws IOException {
    session = new Session(folder);
    session.environment.put("NIX_PATH", "");
    session.environment.put(
        "TMPDIR", Files.createDirectory(session.folder.resolve("tmp")).toString());
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "-A plain",
        "-A split --pure",
        "-A split --pure --keep SECRET",
        "-A structured --pure --impure"
      })
  void theVariablesAreTheRealNixs(String flags) throws Exception {
    session.environment.putAll(
        Map.of("NIX_BUILD_SHELL", "/bin/bash", "SECRET", "s", "TZ", "Asia/Tokyo"));
    String line =
        "nix-shell "
            + flags
            + " --run 'declare -p words outputs; /usr/bin/env -u NIX_REMOTE -u PATH -u SHELL | /usr/bin/sort | /bin/sed s,$TMPDIR,TMP,'";
    assertThat(session.run(line).success()).isEqualTo(session.runReference(line).success());
  }

  @Test
  void inputsAreBuiltAndTheSetupAndHookRun() {
    Session.Result result =
        session.run(
            "nix-shell -A shell --run 'buildPhase; cat $plain $longPath; tool a; echo $HOOKED; exit 5'",
            "in\n");
    assertThat(result.out())
        .as(result.err())
        .isEqualTo("hook\nbuilding\nhello\nin a file[a][]in\nyes\n");
    assertThat(result.status()).isEqualTo(5);
    assertThat(session.folder.resolve("tmp")).isEmptyDirectory();
  }

  @Test
  void aPureShellFindsNoProgramOfTheUsers() {
    assertThat(session.run("nix-shell -A shell --pure --run 'type -P tool git'").out())
        .endsWith("/bin/tool\n");
  }

  @Test
  void anExcludedInputIsNotBuilt() {
    assertThat(
            session
                .run("nix-shell -A shell --exclude 'plain-[[:digit:]]' --run 'test ! -e $plain'")
                .success())
        .isEqualTo("hook\n");
    assertThat(session.run("nix-shell -A shell --exclude (").err())
        .contains("'(' is not a regular expression");
  }

  @Test
  void aStoreInMemoryServesAShell() {
    assertThat(
            session
                .run("nix-build --run-env --store memory:// -A shell --run 'cat $plain'")
                .success())
        .isEqualTo("hook\nhello\n");
  }

  @Test
  void shellNixComesFirstAndLearnsThatItIsAShell() throws IOException {
    Files.writeString(
        session.folder.resolve("shell.nix"),
        "{ inNixShell ? false }: assert inNixShell; (import ./. { }).split");
    assertThat(session.run("nix-shell --run 'echo $name'").success()).isEqualTo("split\n");
    assertThat(session.run("nix-shell default.nix").err()).contains("requires a single derivation");
    assertThat(session.run("nix-shell tmp").err())
        .contains("neither 'shell.nix' nor 'default.nix'");
    assertThat(session.run("nix-shell -p git").err()).contains("builtin:stdenv");
  }

  @Test
  void aScriptTakesPathsFromItsOwnFolderAndItsArgumentsStayText() throws IOException {
    Path folder = Files.createDirectory(session.folder.resolve("it's"));
    Files.writeString(
        folder.resolve("script"),
        """
        #!/usr/bin/env nix-shell
        #! nix-shell ../default.nix -A shell\r
        #!nix-shell -i 'bash -e' --arg greeting "builtins.readFile ./word + \\"!\\""
        cat $plain; printf '[%s]' "$@"
        """);
    Files.writeString(folder.resolve("word"), "hi");
    assertThat(session.run("nix-shell it's/script --help $(no)").success())
        .isEqualTo("hook\nhi!\n[--help][$(no)]");
  }

  @Test
  void rootsKeepTheInputs() {
    session.run("nix-shell -A shell --run : --add-root").success();
    assertThat(session.folder.resolve("result-shell")).isSymbolicLink();
    assertThat(session.folder.resolve("result-shell-2")).isSymbolicLink();
  }

  @Test
  @Timeout(120)
  void anInteractiveShellHasJobControlSurvivesCtrlCAndNests() throws Exception {
    try (Tmux terminal = new Tmux(session, "graupel nix-shell -A shell")) {
      terminal.await("[nix-shell:");
      terminal.enter("bash -c 'echo $((1 + 1))nd job; exec sleep 600'").await("2nd job");
      terminal.press("C-z").await("Stopped");
      terminal.enter("fg; echo fg=$?").await("fg=$?\nbash -c");
      terminal.press("C-c").await("^C");
      terminal
          .enter("graupel nix-shell -A plain --run 'echo $name:$HOOKED:$(<$plain)'")
          .await("plain-1.0:yes:hello");
      terminal.enter("exit 9").await("status 9");
    }
    assertThat(session.folder.resolve("tmp")).isEmptyDirectory();
  }

  @Test
  @Timeout(120)
  void aCommandThatHandlesCtrlCRunsOn() throws Exception {
    try (Tmux terminal =
        new Tmux(
            session,
            "graupel nix-shell -A plain --run 'trap \"echo caught\" INT; echo ready; sleep 600; read -r; exit 4'")) {
      terminal.await("ready");
      terminal.press("C-c").await("caught");
      terminal.enter("").await("status 4");
    }
  }
}
