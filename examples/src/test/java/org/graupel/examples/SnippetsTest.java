package org.graupel.examples;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import javax.tools.ToolProvider;
import org.graupel.api.Graupel;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Holds the Java in the README and the manual to the API. */
class SnippetsTest {
  private static final Path README = Path.of("../README.md");

  /** A snippet amid what it may use without saying where it comes from. */
  private static String surround(String imports, int number, String snippet) {
    return """
      import module java.base;
      import org.graupel.api.*;
      import org.graupel.store.*;
      import org.graupel.store.overlay.*;
      import org.graupel.store.testkit.*;
      %s
      class Snippet%d {
        Store store;
        Graupel nix;
        Evaluation evaluation;
        List<StorePath> paths;
        String publicKey;

        void run() throws Exception {
      %s
        }
      }
      """
        .formatted(imports, number, snippet);
  }

  private static List<String> blocks(Path page, String language) throws IOException {
    return Pattern.compile("(?ms)^```" + language + "\n(.*?)^```")
        .matcher(Files.readString(page))
        .results()
        .map(block -> block.group(1))
        .toList();
  }

  @Test
  void theReadmeNamesThisVersion() throws IOException {
    assertThat(blocks(README, "xml").getFirst())
        .contains("<version>" + Graupel.version() + "</version>");
  }

  @Test
  void everySnippetCompiles(@TempDir Path folder) throws IOException {
    List<Path> pages;
    try (Stream<Path> manual = Files.list(Path.of("../docs"))) {
      pages = Stream.concat(Stream.of(README), manual.filter(Files::isRegularFile)).toList();
    }
    List<String> files = new ArrayList<>();
    for (Path page : pages) {
      for (String snippet : blocks(page, "java")) {
        if (snippet.startsWith("import ")) {
          continue; // A whole program, which TutorialTest runs.
        }
        String imports =
            page.endsWith("polyglot.md")
                ? "import org.graalvm.polyglot.Context; import org.graalvm.polyglot.Value;"
                : "";
        Path file = folder.resolve(page.getFileName() + "-" + files.size() + ".java");
        Files.writeString(file, surround(imports, files.size(), snippet));
        files.add(file.toString());
      }
    }
    assertThat(files).isNotEmpty();

    Stream<String> options = Stream.of("-proc:none", "-cp", System.getProperty("java.class.path"));
    ByteArrayOutputStream errors = new ByteArrayOutputStream();
    int status =
        ToolProvider.getSystemJavaCompiler()
            .run(
                null,
                errors,
                errors,
                Stream.concat(options, files.stream()).toArray(String[]::new));
    assertThat(status).as(errors.toString(StandardCharsets.UTF_8)).isZero();
  }
}
