package org.graupel.api;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.FutureTask;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * One call of a builtin cannot outlast a limit. Unchecked, each case would run for many minutes.
 */
@Timeout(value = 30, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class CancellationTest {
  private static final String PRELUDE =
      """
      with builtins;
      let
        double = n: s: if n == 0 then s else double (n - 1) (s + s);
        copies = n: x: concatLists (let some = genList (_: x) 1000; in genList (_: some) (n / 1000));
        a = double 23 "a";
        b = double 23 "a";
      in
      """;

  @TempDir Path folder;

  private static void reachesTheTimeLimit(String code) {
    assertThatThrownBy(
            () -> Nix.print(Nix.open().timeLimit(Duration.ofMillis(500)), PRELUDE + code))
        .isInstanceOf(NixException.Limit.class)
        .hasMessageContaining("took longer");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "elem (a + \"x\") (copies 2000000 (b + \"y\"))",
        "copies 2000000 a == copies 2000000 b",
        "copies 2000000 a < copies 2000000 b",
        "genericClosure { startSet = copies 1000000 { key = a; } ++ copies 1000000 { key = b; }; operator = _: [ ]; }",
        "listToAttrs (concatLists (copies 1000000 [ { name = a + \"x\"; value = 1; } { name = a + \"y\"; value = 1; } ]))",
        "split \"a{40000}b\" a",
        "findFile (copies 2000000 { path = \"/missing\"; prefix = a; }) \"name\""
      })
  void longLoopsEnd(String code) {
    reachesTheTimeLimit(code);
  }

  @Test
  void replacingIsLinearInALongPattern() {
    String code =
        "replaceStrings [ (double 21 \"a\" + \"b\") ] [ \"x\" ] (a + \"b\") == substring 0 6291456 a + \"x\"";
    assertThat(Nix.print(Nix.open(), PRELUDE + code)).isEqualTo("true");
  }

  @Test
  void replacingIsLinearInManyPatterns() {
    String code =
        "replaceStrings (genList (n: \"a${toString n};\") 100000) (genList (n: \"<${toString n}>\") 100000) (a + \"a77;\") == a + \"<77>\"";
    assertThat(Nix.print(Nix.open(), PRELUDE + code)).isEqualTo("true");
  }

  private Path fifo() throws IOException, InterruptedException {
    Path fifo = folder.resolve("fifo");
    assertThat(Nix.run(new ProcessBuilder("mkfifo", fifo.toString())).status()).isZero();
    return fifo;
  }

  @ParameterizedTest
  @EnabledOnOs(OS.LINUX)
  @ValueSource(
      strings = {
        "readFile FIFO",
        "import FIFO",
        "hashFile \"md5\" FIFO",
        "fetchurl \"file://FIFO\""
      })
  void waitingForAFifosWriterEnds(String code) throws Exception {
    reachesTheTimeLimit(code.replace("FIFO", fifo().toString()));
    assertThat(Thread.getAllStackTraces().keySet())
        .noneMatch(thread -> thread.getName().equals("graupel-open"));
  }

  @Test
  @EnabledOnOs(OS.LINUX)
  void waitingForAFifosDataEnds() throws Exception {
    Path fifo = fifo();
    try (RandomAccessFile _ = new RandomAccessFile(fifo.toFile(), "rw")) {
      reachesTheTimeLimit("readFile " + fifo);
    }
  }

  @Test
  @EnabledOnOs(OS.LINUX)
  void aFifoCanBeRead() throws Exception {
    Path fifo = fifo();
    FutureTask<Path> writer = new FutureTask<>(() -> Files.writeString(fifo, "1 + 2"));
    Thread.ofPlatform().daemon().start(writer);
    assertThat(Nix.print(Nix.open(), "import " + fifo)).isEqualTo("3");
    writer.get();
  }

  @ParameterizedTest
  @EnabledOnOs(OS.LINUX)
  @ValueSource(
      strings = {
        "hashFile \"md5\" FILE",
        "\"${FILE}\"",
        "path { path = FILE; recursive = false; }"
      })
  void hashingAHugeFileEnds(String code) throws IOException {
    Path sparse = folder.resolve("sparse");
    try (RandomAccessFile file = new RandomAccessFile(sparse.toFile(), "rw")) {
      file.setLength(1L << 39);
    }
    reachesTheTimeLimit(code.replace("FILE", sparse.toString()));
  }

  @Test
  void namingADownloadIsLinearInItsUrl() {
    assertThatThrownBy(
            () -> Nix.print(Nix.open(), PRELUDE + "fetchurl \"file://${double 22 \"/\"}${a}\""))
        .hasMessageContaining("invalid store path name");
  }
}
