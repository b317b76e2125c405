package org.graupel.examples;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.graupel.api.Evaluation;
import org.graupel.api.Graupel;
import org.graupel.store.Store;
import org.graupel.store.Stores;

/** The README's snippet. Start it in the project's root. */
final class QuickStart {
  private QuickStart() {}

  static void main() throws IOException, InterruptedException {
    try (Store store = Stores.open("memory://");
        Graupel nix = Graupel.open(store);
        Evaluation evaluation = nix.evaluation()) {
      long answer = evaluation.expression("x: x * 7").call(6).asLong();
      Path output = evaluation.file(Path.of("examples/hello")).build();
      System.out.println(answer + " " + Files.isExecutable(output.resolve("bin/hello")));
    }
  }
}
