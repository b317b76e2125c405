package org.graupel.examples;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.common.jimfs.Configuration;
import com.google.common.jimfs.Jimfs;
import java.io.IOException;
import java.nio.file.FileSystem;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.graupel.api.Evaluation;
import org.graupel.api.Graupel;
import org.graupel.api.NixException;
import org.graupel.api.Value;
import org.graupel.store.Store;
import org.graupel.store.Stores;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;

/** How to test Nix code: the sources and the store are both on jimfs, and go with the test. */
class InMemoryTest {
  private final Store store = Stores.open("memory://");
  private final Graupel nix = Graupel.open(store);
  private final Evaluation evaluation = nix.evaluation();
  private final FileSystem files = Jimfs.newFileSystem(Configuration.unix());
  private Value site;

  @BeforeEach
  void writeTheCode() throws IOException {
    Path file = Files.createDirectory(files.getPath("/site")).resolve("default.nix");
    Files.writeString(
        file,
        """
        { port }:
        if port < 1024 then throw "port ${toString port} is reserved"
        else (import <graupel> { }).writeTextDir "site.conf" "listen ${toString port}"
        """);
    site = evaluation.file(file);
  }

  @AfterEach
  void close() throws IOException {
    nix.close();
    store.close();
    files.close();
  }

  @Test
  @EnabledOnOs(OS.LINUX)
  void theFileNamesThePort() throws InterruptedException {
    Path output = site.call(Map.of("port", 8080)).build();
    assertThat(output.resolve("site.conf")).hasContent("listen 8080");
  }

  @Test
  void aReservedPortIsRefused() {
    assertThatThrownBy(() -> site.call(Map.of("port", 80)))
        .isInstanceOf(NixException.Thrown.class)
        .hasMessage("port 80 is reserved");
  }
}
