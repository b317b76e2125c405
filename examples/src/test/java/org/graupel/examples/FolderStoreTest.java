package org.graupel.examples;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.Map;
import org.graupel.api.Evaluation;
import org.graupel.api.Graupel;
import org.graupel.store.Store;
import org.graupel.store.Stores;
import org.graupel.store.testkit.StoreContract;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;

class FolderStoreTest extends StoreContract {
  @Override
  protected Store openStore(Path folder) {
    return Stores.open("folder://" + folder);
  }

  @Test
  @EnabledOnOs(OS.LINUX)
  void itIsEnoughToBuildIn() throws InterruptedException {
    try (Graupel nix = Graupel.open(store());
        Evaluation evaluation = nix.evaluation()) {
      Path output = evaluation.file(Path.of("hello")).withArguments(Map.of()).build();
      assertThat(output.resolve("bin/hello")).isExecutable();
    }
  }
}
