package org.graupel.examples;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Follows a page as a reader would: saves its files in an empty folder, and runs its programs. */
@EnabledOnOs(OS.LINUX)
@Timeout(300)
class TutorialTest {
  /** A file's name, its contents and, for a program, the output that the page promises. */
  private static final Pattern FILE =
      Pattern.compile("(?ms)`([\\w.]+)`:\n\n```\\w+\n(.*?)^```\n(?:\n```text\n(.*?)^```)?");

  @ParameterizedTest
  @CsvSource({"README.md, 1", "docs/tutorial.md, 4"})
  void eachProgramPrintsWhatThePageSays(String page, int count, @TempDir Path folder)
      throws Exception {
    List<String> programs = new ArrayList<>();
    Matcher file = FILE.matcher(Files.readString(Path.of("..", page)));
    while (file.find()) {
      String name = file.group(1);
      Files.writeString(folder.resolve(name), file.group(2));
      if (name.endsWith(".java")) {
        assertThat(run(folder, name)).as(name).isEqualTo(file.group(3));
        programs.add(name);
      }
    }
    assertThat(programs).hasSize(count);
  }

  private static String run(Path folder, String program) throws Exception {
    ProcessBuilder java =
        new ProcessBuilder(
            Path.of(System.getProperty("java.home"), "bin", "java").toString(),
            "--enable-native-access=ALL-UNNAMED",
            "-XX:TieredStopAtLevel=1",
            program);
    java.environment().put("CLASSPATH", System.getProperty("java.class.path"));
    Process process = java.directory(folder.toFile()).redirectErrorStream(true).start();
    String printed = new String(process.getInputStream().readAllBytes(), UTF_8);
    assertThat(process.waitFor()).as(printed).isZero();
    return printed;
  }
}
