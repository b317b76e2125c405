package org.graupel.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@Timeout(120)
class CompletionTest {
  private Session session;

  @BeforeEach
  void open(@TempDir Path folder) throws IOException {
    session = new Session(folder);
    Files.writeString(
        Files.createDirectory(session.folder.resolve("flake")).resolve("flake.nix"),
        "{ outputs = _: { lib.answer = 42; packages = builtins.listToAttrs (map (name: { inherit name; value.little = 1; }) [ \"x86_64-linux\" \"aarch64-linux\" ]); }; }");
    Files.writeString(
        Files.createDirectory(session.folder.resolve("outer")).resolve("flake.nix"),
        "{ outputs = { inner, ... }: { }; }");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
      de                             | normal derivation develop
      -v flake ''                    | normal archive check clone init lock metadata new prefetch prefetch-inputs show update
      flake lock ./outer --update-input '' | normal inner
      build --no-l                    | normal --no-link
      eval --option max-call         | normal max-call-depth
      eval --max-call                | normal --max-call-depth
      eval --file def                | filenames default.nix
      build -f . s                   | attrs shell split structured
      nix-build -A split.de          | attrs split.dev
      nix-env -f . -iA pl            | attrs plain
      run ./flake#li                 | attrs ./flake#lib ./flake#little
      eval ./flake#lib.              | attrs ./flake#lib.answer
      build -f absent.nix ''         | attrs
      nonsense ''                    | normal
      """)
  void theLastWordIsCompleted(String line, String expected) {
    session.environment.put("NIX_GET_COMPLETIONS", Integer.toString(Session.words(line).size()));
    assertThat(session.run(line).success().replaceAll("\t.*", "").lines())
        .containsExactly(expected.split(" "));
  }

  @Test
  void bashCompletesAtATab() throws Exception {
    Files.writeString(
        session.folder.resolve("rc"), session.run("completion bash").success() + "PS1='ready> '");
    try (Tmux tmux = new Tmux(session, "bash --rcfile rc")) {
      tmux.await("ready>");
      tmux.type("graupel fla").press("Tab").await("graupel flake");
      tmux.press("C-u")
          .type("graupel eval path:./flake#lib.a")
          .press("Tab")
          .await("graupel eval path:./flake#lib.answer");
      tmux.press("C-u").type("nix-build -A wro").press("Tab").await("nix-build -A wrongHash");
    }
  }
}
