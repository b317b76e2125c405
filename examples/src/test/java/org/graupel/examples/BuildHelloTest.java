package org.graupel.examples;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

@EnabledOnOs(OS.LINUX)
class BuildHelloTest {
  @Test
  void buildsReadsAndRunsTheProgramOnAPlainJvm(@TempDir Path folder) throws Exception {
    Path errors = folder.resolve("errors");
    Process example =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-cp",
                System.getProperty("java.class.path"),
                BuildHello.class.getName())
            .directory(new File(".."))
            .redirectError(errors.toFile())
            .start();

    String printed = new String(example.getInputStream().readAllBytes(), UTF_8);

    assertThat(example.waitFor()).as(Files.readString(errors)).isZero();
    assertThat(printed).matches("bin/hello has \\d{4,} bytes\nHello, Java!\n");
  }
}
