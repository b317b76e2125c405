package org.graupel.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

@Timeout(120)
class ReplTest {
  private Session session;

  @BeforeEach
  void open(@TempDir Path folder) throws IOException {
    session = new Session(folder);
  }

  @Test
  void aPipeGetsTheResultsThatNixGives() throws Exception {
    String entries =
        """
        x = 1
        x = x + 1
        a = 1; b = x;
        inherit (builtins) add;
        add a b
        :a { c = {
          d = ''
            two
            lines
          '';
        }; }
        let y = 1;
        in y +
          2
        { a = 1; b.c = 2; l = [ 1 ]; e = throw "no"; "s t" = "a\\nb"; "if" = null; }
        [ [ 1 ] ]
        [ 1 ]
        { }
        :p { a.b = [ 1 [ ] ]; c = "} ; ["; d.e = 1.5; f = throw "x y"; }
        :p let s = { inherit s; n = 1; }; in s
        :p c.d
        :t add 1
        :t c
        :l default.nix
        plain
        { inherit plain; n = 1; }
        :t "${plain}"
        :b split
        absent
        x
        """;
    Files.writeString(session.folder.resolve("entries"), entries);
    String nix = System.getenv("GRAUPEL_REFERENCE_NIX");
    assumeTrue(nix != null, "GRAUPEL_REFERENCE_NIX is not set");
    session.environment.put("NIX", nix + "/nix");
    String expected =
        Session.finish(session.start("\"$NIX\" repl --store ./reference <entries")).success();
    Session.Result result = session.run("repl", entries);
    assertThat(result.success())
        .isEqualTo(
            expected
                    .replaceAll("\\e\\[[0-9;]*m", "")
                    .replaceAll("(?md)^(nix-repl| {8})> .*\n", "")
                    .stripTrailing()
                + "\n\n");
    assertThat(result.err()).containsOnlyOnce("error:").contains("undefined variable 'absent'");
  }

  @Test
  void badEntriesStopNothing() {
    Session.Result result =
        session.run(
            "repl",
            ":nonsense\n:doc map\n:b 1\n:l\n:l absent.nix\n1 )\nx = )\n# remark\ny = {\nz = 7;\n}\ny.z\n[ 1");
    assertThat(result.success().strip()).isEqualTo("7");
    assertThat(result.err())
        .contains(
            "unknown command ':nonsense'",
            "does not support Nix's command ':doc'",
            "not evaluate to a derivation",
            "must be followed by FILE",
            "absent.nix",
            "unexpected ')'",
            "unexpected end of file")
        .doesNotContain("internal error");
  }

  @Test
  void operandsAndFlakesGiveVariables() throws IOException {
    Path flake = Files.createDirectory(session.folder.resolve("flake"));
    Files.writeString(flake.resolve("flake.nix"), "{ outputs = _: { lib.answer = 42; }; }");
    assertThat(session.run("repl", ":lf ./flake\nlib.answer\n:q\n1").success().strip())
        .isEqualTo("42");
    assertThat(session.run("repl ./flake#lib", "answer").success().strip()).isEqualTo("42");
    assertThat(session.run("repl -f . --argstr greeting hi", ":bl plain\n:log plain").success())
        .contains("making");
    assertThat(session.folder.resolve("repl-result-out")).hasContent("hi");
  }

  @Test
  void aTerminalHasCompletionHistoryReloadingAndCtrlC() throws Exception {
    Path file =
        Files.writeString(session.folder.resolve("numbers.nix"), "{ outer.innermost = 40; }");
    try (Tmux tmux = new Tmux(session, "graupel repl -f .; graupel repl")) {
      tmux.await("nix-repl>");
      tmux.type(":l numb").press("Tab").await(":l numbers.nix");
      tmux.press("Enter").await("Added 1 variables");
      tmux.type("sum = 2 + out")
          .press("Tab")
          .type(".inn")
          .press("Tab")
          .await("2 + outer.innermost");
      tmux.press("Enter").enter("[ sum").await("\n        >");
      tmux.enter("(!true) ]").await("  42\n  false\n");
      Files.writeString(file, "{ outer.innermost = 50; }");
      tmux.enter(":r").await("Loading 'numbers.nix'");
      tmux.enter("sum").await("\n52\n");

      tmux.enter(
              "let f = n: if n == 0 then 1 else f (n - 1) + f (n - 1); in builtins.trace (7 * 11) f 99")
          .await("trace: 77");
      tmux.press("C-c").await("interrupted by the user\nnix-repl>");
      tmux.enter(":b endless").await("building endless: started");
      tmux.press("C-c").awaitGone("building endless");
      tmux.type("(never finished").await("nix-repl> (never finished");
      tmux.press("C-c").enter("111 * 3").await("\n333\n");

      tmux.press("C-l").awaitGone("111 * 3");
      tmux.press("C-d").await("Type :? for help.\n\nnix-repl>");
      tmux.press("Up").await("nix-repl> 111 * 3");
      tmux.press("C-u").enter(":q").await("status 0");
    }
  }
}
