package org.graupel.examples;

import static org.graupel.junit.NixAssertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.graupel.api.Evaluation;
import org.graupel.api.Value;
import org.graupel.junit.NixTest;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;

/** How to test Nix code: the sources and the store are both in memory. */
@NixTest
class InMemoryTest {
  private Value site;

  @BeforeEach
  void writeTheCode(Evaluation evaluation, Path sources) throws IOException {
    site =
        evaluation.file(
            Files.writeString(
                sources.resolve("default.nix"),
                """
        { port }: {
          config =
            if port < 1024 then throw "port ${toString port} is reserved"
            else (import <graupel> { }).writeText "site.conf" "listen ${toString port}";
        }
        """));
  }

  @Test
  @EnabledOnOs(OS.LINUX)
  void theFileNamesThePort() {
    assertThat(site.call(Map.of("port", 8080)).get("config")).builds().hasContent("listen 8080");
  }

  @Test
  void aReservedPortIsRefused() {
    assertThat(site.call(Map.of("port", 80)))
        .fails()
        .hasMessage("port 80 is reserved")
        .isAt("default.nix", 3);
  }
}
