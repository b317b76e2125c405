package org.graupel.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.graupel.cli.process.ByteStrings;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class EvaluatingTest {
  private Session session;

  @BeforeEach
  void open(@TempDir Path folder) throws IOException {
    session = new Session(folder);
  }

  @Test
  void standardInputIsASourceOrAnArgument() {
    assertThat(session.run("nix-instantiate --eval -", "1 + 2").success()).isEqualTo("3\n");
    assertThat(session.run("eval --file - a", "{ a = ./b; }").success())
        .isEqualTo(session.folder + "/b\n");
    assertThat(
            session.run("nix-instantiate --eval -E '{ a }: a' --arg-from-stdin a", "x").success())
        .isEqualTo("\"x\"\n");
    assertThat(session.run("nix-instantiate --parse -", "\n)").err()).contains("«stdin»:2:1");
  }

  @Test
  void evaluationWritesToTheStoreOnlyInReadWriteMode() {
    String line = "nix-instantiate --store ./s --eval --raw -A plain.drvPath";
    Path file = Path.of(session.folder + "/s" + session.run(line).success());
    assertThat(file).doesNotExist();
    session.run(line + " --read-write-mode").success();
    assertThat(file).content().startsWith("Derive(");
  }

  @Test
  void tracesGoToStandardError() {
    Session.Result result = session.run("eval --expr 'builtins.trace \"here\" 1'");
    assertThat(result).isEqualTo(new Session.Result(0, "1\n", "trace: here\n"));
  }

  @Test
  void includeFlagsComeBeforeNixPath() {
    session.environment.put("NIX_PATH", "a=/");
    assertThat(session.run("nix-instantiate --find-file a -I a=.").success())
        .isEqualTo(session.folder + "\n");
    assertThat(session.run("nix-instantiate --find-file a").success()).isEqualTo("/\n");
  }

  @Test
  void writeToMakesATreeAndNeverLeavesIt() {
    session.run("eval --write-to out --expr '{ a.b = \"text\"; }'").success();
    assertThat(session.folder.resolve("out/a/b")).hasContent("text");
    assertThat(session.run("eval --write-to out --expr {}").err()).contains("already exists");
    assertThat(session.run("eval --write-to other --expr '{ \"../x\" = \"\"; }'").err())
        .contains("invalid file name '../x'");
    assertThat(session.folder.resolve("x")).doesNotExist();
  }

  @Test
  void strayBytesSurviveVariablesAttributePathsAndLookupPaths() throws IOException {
    String odd = "caf\udce9";
    session.environment.put(odd, odd);
    Files.createDirectory(ByteStrings.resolve(session.folder, odd));
    String eval = "nix-instantiate --eval --raw ";
    assertThat(session.run(eval + "-E 'builtins.getEnv \"" + odd + "\"'").success()).isEqualTo(odd);
    assertThat(session.run(eval + "-E '{ \"" + odd + "\" = \"x\"; }' -A " + odd).success())
        .isEqualTo("x");
    assertThat(session.run(eval + "-I a=" + odd + " -E 'toString <a>'").success())
        .isEqualTo(session.folder + "/" + odd);
  }

  @Test
  void messagesCannotSteerATerminal() {
    String loud = "\033[2J\033]0;title\007\033[31mred\033[0m";
    assertThat(session.run("eval --expr 'builtins.trace \"" + loud + "\" 1'").err())
        .isEqualTo("trace: red\n");
  }
}
