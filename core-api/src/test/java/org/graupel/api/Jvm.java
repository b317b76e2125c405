package org.graupel.api;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.TimeUnit;

/** Runs a test's program in a JVM of its own, whose heap, threads and output are its alone. */
final class Jvm {
  private Jvm() {}

  /** What it prints. It must succeed, and print nothing to standard error. */
  static List<String> run(List<String> flags, Class<?> program, String... arguments)
      throws IOException, InterruptedException {
    ProcessBuilder builder =
        new ProcessBuilder(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    builder.command().addAll(flags);
    builder.command().addAll(List.of("-cp", System.getProperty("java.class.path")));
    builder.command().add(program.getName());
    builder.command().addAll(List.of(arguments));
    Path output = Files.createTempFile("output", ".txt");
    Path errors = Files.createTempFile("errors", ".txt");
    Process process =
        builder.redirectOutput(output.toFile()).redirectError(errors.toFile()).start();
    try {
      boolean ended = process.waitFor(3, TimeUnit.MINUTES);
      String all = Files.readString(output) + Files.readString(errors);
      assertThat(ended).as(all).isTrue();
      assertThat(process.exitValue()).as(all).isZero();
      assertThat(Files.readString(errors)).isEmpty();
      return Files.readAllLines(output);
    } finally {
      process.destroyForcibly();
      Files.delete(output);
      Files.delete(errors);
    }
  }
}
