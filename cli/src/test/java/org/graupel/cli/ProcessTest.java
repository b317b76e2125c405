package org.graupel.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.BufferedReader;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What only a whole process shows. */
@Timeout(value = 120, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class ProcessTest {
  /** The bytes C3 A9 FF: one character of UTF-8, and a stray byte. */
  private static final String ODD = "é\udcff";

  private Session session;

  @BeforeEach
  void open(@TempDir Path folder) throws IOException {
    session = new Session(folder);
  }

  @Test
  void argumentsVariablesAndFileNamesIgnoreTheLocale() throws Exception {
    Process process =
        session.start(
            """
            export accent=$'\\303\\251' odd=$'\\303\\251\\377'
            mkdir "$odd" && cd "$odd"
            echo '{ a }: "${a} ${builtins.getEnv "accent"} ${baseNameOf ./.}"' >"$odd.nix"
            graupel nix-instantiate --store dummy:// --eval --raw "$odd.nix" --argstr a "$odd"
            """);
    assertThat(Session.finish(process)).isEqualTo(new Session.Result(0, ODD + " é " + ODD, ""));
  }

  @Test
  void runHandsOverArgumentsVariablesStreamsAndStatus() throws Exception {
    Process process =
        session.start(
            """
            export NOTE=$'\\303\\251\\377'
            graupel run -f . tool -- --help '' "a $NOTE" <<<input
            """);
    Session.Result result = Session.finish(process);
    assertThat(result.out())
        .as(result.err())
        .isEqualTo("[--help][][a " + ODD + "][" + ODD + "]input\n");
    assertThat(result.status()).isEqualTo(7);
  }

  @Test
  void aClosedPipeEndsTheCommandQuietly() throws Exception {
    Process process =
        session.start("graupel eval --store dummy:// --expr 'builtins.genList (n: n) 50000'");
    process.getInputStream().close();
    assertThat(process.getErrorStream()).isEmpty();
    assertThat(process.waitFor()).isZero();
  }

  @Test
  void aSignalStopsTheBuildAndLeavesNoProcess() throws Exception {
    Process process = session.start("exec graupel nix-build -A endless");
    BufferedReader messages = process.errorReader(UTF_8);
    assertThat(messages.lines().anyMatch("started"::equals)).isTrue();
    List<ProcessHandle> builders = process.descendants().toList();
    assertThat(builders).isNotEmpty();
    process.toHandle().destroy();
    assertThat(messages.lines()).containsExactly("error: interrupted by the user");
    assertThat(process.waitFor()).isEqualTo(1);
    builders.forEach(builder -> builder.onExit().join());
  }

  @ParameterizedTest
  @EnabledOnOs(OS.LINUX)
  @ValueSource(strings = {"nix-build large.nix", "build -L -f large.nix"})
  void theEvaluationsMemoryIsGivenBackButItsRootsStay(String command) throws Exception {
    Files.writeString(
        session.folder.resolve("large.nix"),
        """
      let values = builtins.genList (n: n) 10000000;
      in builtins.seq values (import ./default.nix { }).endless // { inherit values; }
      """);
    session.environment.put(
        "JDK_JAVA_OPTIONS",
        "@" + Path.of("src/dist/jvm.options").toAbsolutePath() + " -XX:-EnableJVMCI -Xmn96m");
    Process process = session.start("exec graupel " + command);
    try {
      assertThat(process.errorReader(UTF_8).lines().anyMatch(line -> line.endsWith("started")))
          .isTrue();
      assertThat(kibibytes(process, "VmRSS")).isLessThan(kibibytes(process, "VmHWM") - 300_000);
      assertThat(session.run("nix-store --gc --print-live").success())
          .containsPattern("-endless\\.drv");
    } finally {
      process.toHandle().destroy();
      process.waitFor();
    }
  }

  private static long kibibytes(Process process, String field) throws IOException {
    return Files.readAllLines(Path.of("/proc/" + process.pid() + "/status")).stream()
        .filter(line -> line.startsWith(field))
        .mapToLong(line -> Long.parseLong(line.replaceAll("\\D", "")))
        .sum();
  }
}
