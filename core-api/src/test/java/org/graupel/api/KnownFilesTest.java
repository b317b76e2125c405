package org.graupel.api;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import org.graupel.store.Store;
import org.graupel.store.Stores;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class KnownFilesTest {
  @Test
  void anEngineSeesEditsOfFilesThatItHasListedAndHashed(@TempDir Path folder) throws Exception {
    Path entry =
        Files.writeString(
            folder.resolve("default.nix"),
            "builtins.toJSON [ \"${./data/a}\" (builtins.readDir ./data) ]");
    Path data = Files.createDirectory(folder.resolve("data"));
    Path file = Files.writeString(data.resolve("a"), "one");
    Files.writeString(data.resolve("b"), "");
    // Younger files are never remembered.
    Thread.sleep(3100);
    try (Store store = Stores.open("memory://");
        Graupel warm = Graupel.open(store)) {
      String before = evaluate(warm, entry);
      assertThat(evaluate(warm, entry)).isEqualTo(before).contains("\"b\":\"regular\"");

      FileTime fileTime = Files.getLastModifiedTime(file);
      FileTime folderTime = Files.getLastModifiedTime(data);
      Files.setLastModifiedTime(Files.writeString(file, "two"), fileTime);
      Files.delete(data.resolve("b"));
      Files.createDirectory(data.resolve("b"));
      Files.setLastModifiedTime(data, folderTime);

      try (Graupel fresh = Graupel.open(store)) {
        assertThat(evaluate(warm, entry))
            .isEqualTo(evaluate(fresh, entry))
            .contains("\"b\":\"directory\"")
            .doesNotContain(before.substring(0, before.indexOf(',')));
      }
    }
  }

  private static String evaluate(Graupel engine, Path file) {
    try (Evaluation evaluation = engine.evaluation()) {
      return evaluation.file(file).asString();
    }
  }
}
