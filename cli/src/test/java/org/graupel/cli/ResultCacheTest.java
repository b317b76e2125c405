package org.graupel.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ResultCacheTest {
  private Session session;

  @BeforeEach
  void open(@TempDir Path folder) throws Exception {
    session = new Session(folder);
    shell(
        "mkdir -p work/tree/sub; cd work; echo 1 >a.nix; echo 2 >b.nix; ln -s a.nix link; echo x >tree/sub/file; echo y >tree/skipped");
  }

  private void shell(String script) throws Exception {
    Session.finish(session.start(script)).success();
  }

  private String evaluate(String expression) {
    return session
        .run(
            "nix-instantiate --eval --strict -I work/first -I work -E 'with builtins; "
                + expression
                + "'")
        .success();
  }

  /** Each save puts a new file in the place of the old. */
  private List<Object> saved() throws IOException {
    Path folder = session.folder.resolve(".cache/graupel/results");
    List<Object> keys = new ArrayList<>();
    try (Stream<Path> files = Files.exists(folder) ? Files.list(folder) : Stream.empty()) {
      for (Path file : files.sorted().toList()) {
        keys.add(Files.readAttributes(file, "unix:ino,ctime"));
      }
    }
    return keys;
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
      import ./work/a.nix                    | cp -p a.nix old; echo 7 >a.nix; touch -r old a.nix
      import ./work/link                     | ln -sfn b.nix link
      import <b.nix>                         | mkdir first; echo 3 >first/b.nix
      pathExists ./work/absent/file          | mkdir absent; touch absent/file
      readDir ./work/tree                    | rm tree/skipped; mkdir tree/skipped
      hashFile "md5" ./work/b.nix            | cp -p b.nix old; echo 7 >b.nix; touch -r old b.nix
      "${./work/tree}"                       | chmod +x tree/sub/file
      "${./work/tree}"                       | cp -p tree/sub/file old; echo z >tree/sub/file; touch -r old tree/sub/file
      filterSource (_: t: t == "directory") ./work/tree | rm tree/skipped; mkdir tree/skipped
      readFile ./work/tree/sub/file          | mv tree/sub tree/old; mkdir tree/sub; echo z >tree/sub/file
      """)
  void aResultIsUsedUntilWhatItReadChanges(String expression, String change) throws Exception {
    String first = evaluate(expression);
    List<Object> files = saved();
    assertThat(evaluate(expression)).isEqualTo(first);
    assertThat(saved()).hasSize(1).isEqualTo(files);
    shell("cd work; " + change);
    assertThat(evaluate(expression)).isNotEqualTo(first);
  }

  @Test
  void anEditToAnOldFileShowsInItsChangeTime() throws Exception {
    Thread.sleep(Duration.ofMillis(3100));
    assertThat(evaluate("import ./work/a.nix")).isEqualTo("1\n");
    shell("cd work; cp -p a.nix old; echo 7 >a.nix; touch -r old a.nix");
    assertThat(evaluate("import ./work/a.nix")).isEqualTo("7\n");
  }

  @Test
  void variablesCountAndMessagesComeAgain() {
    String line = "nix-instantiate --eval -E 'builtins.warn \"old\" (builtins.getEnv \"WORD\")'";
    Session.Result first = session.run(line);
    assertThat(session.run(line))
        .isEqualTo(first)
        .extracting(Session.Result::err)
        .isEqualTo("evaluation warning: old\n");
    session.environment.put("WORD", "new");
    assertThat(session.run(line).success()).isEqualTo("\"new\"\n");
  }

  @Test
  void timeUnpinnedFetchesAndInputAreNeverKept() throws IOException {
    evaluate("currentTime");
    evaluate("fetchurl \"file://" + session.folder + "/work/a.nix\"");
    evaluate("readFile /proc/uptime");
    session.run("nix-instantiate --eval -", "1").success();
    session.run("nix-instantiate --eval --no-eval-cache -E 1").success();
    assertThat(saved()).isEmpty();
  }

  @Test
  void aDamagedFileIsAMiss() throws Exception {
    evaluate("import ./work/a.nix");
    for (String damage : List.of("sed -i s/1/2/g", "truncate -s 9", "truncate -s 0")) {
      shell(damage + " .cache/graupel/results/*");
      assertThat(evaluate("import ./work/a.nix")).isEqualTo("1\n");
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "nix-build -A user --no-link",
        "nix-shell -A shell --run 'cat $plain'",
        "build -f . user --no-link --print-out-paths",
        "nix-instantiate -A user"
      })
  void aCommandEvaluatesAgainOnlyWhenItsPathsHaveGone(String line) throws IOException {
    String first = session.run(line).success();
    List<Object> files = saved();
    assertThat(session.run(line).success()).isEqualTo(first);
    assertThat(saved()).hasSize(1).isEqualTo(files);
    session.run("nix-collect-garbage").success();
    assertThat(session.run(line).success()).isEqualTo(first);
    assertThat(saved()).isNotEqualTo(files);
  }

  @Test
  void aProfileNamesTheFunctionsThatTookTheTime() {
    String work = "--expr 'let fib = n: if n < 2 then n else fib (n - 1) + fib (n - 2); in fib 27'";
    assertThat(session.run("eval --profile out.folded " + work).success()).isEqualTo("196418\n");
    assertThat(session.folder.resolve("out.folded"))
        .content()
        .containsPattern("«top»;(fib «string»:1:11;){5,}fib «string»:1:11 \\d+\n");
    session.run("eval --profile out.svg " + work).success();
    assertThat(session.folder.resolve("out.svg"))
        .content()
        .startsWith("<svg")
        .contains("<title>fib «string»");
  }
}
