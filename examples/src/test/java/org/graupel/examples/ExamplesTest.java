package org.graupel.examples;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;

/** Runs each program as a user would, and checks all that it prints on either stream. */
@EnabledOnOs(OS.LINUX)
class ExamplesTest {
  private static String run(Class<?> example) throws Exception {
    Process process =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "--enable-native-access=ALL-UNNAMED",
                "--sun-misc-unsafe-memory-access=allow",
                "-XX:TieredStopAtLevel=1",
                "-cp",
                System.getProperty("java.class.path"),
                example.getName())
            .directory(new File(".."))
            .redirectErrorStream(true)
            .start();
    String printed = new String(process.getInputStream().readAllBytes(), UTF_8);
    assertThat(process.waitFor()).as(printed).isZero();
    return printed;
  }

  @Test
  void buildHello() throws Exception {
    assertThat(run(BuildHello.class)).matches("bin/hello has \\d{4,} bytes\nHello, Java!\n");
  }

  @Test
  void typedConfiguration() throws Exception {
    assertThat(run(TypedConfiguration.class))
        .isEqualTo(
            "Site[name=shop, logLevel=WARN, servers=[Server[host=web0, port=8080],"
                + " Server[host=web1, port=8081]], motto=Optional.empty]\n");
  }

  @Test
  void buildWithProgress() throws Exception {
    assertThat(run(BuildWithProgress.class))
        .matches("(?s)[1-9]\\d* to build\n.*")
        .containsSubsequence("building hello-1.0.drv\n", "  buildPhase\n", "  installPhase\n")
        .endsWith("built [out]\n");
  }

  @Test
  void javaBuiltin() throws Exception {
    assertThat(run(JavaBuiltin.class)).isEqualTo("shop.example 8444\n");
  }

  @Test
  void javaScriptAndNix() throws Exception {
    assertThat(run(JavaScriptAndNix.class)).isEqualTo("HELLO, ADA; HELLO, EELCO\n");
  }

  @Test
  void runInShell() throws Exception {
    assertThat(run(RunInShell.class)).isEqualTo("Good morning, Java!\n");
  }
}
