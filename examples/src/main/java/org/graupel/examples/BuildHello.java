package org.graupel.examples;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.graupel.api.Command;
import org.graupel.api.Evaluation;
import org.graupel.api.Graupel;
import org.graupel.api.NixPackage;
import org.graupel.api.Value;
import org.graupel.store.Store;
import org.graupel.store.Stores;

/** Compiles a C program in the sandbox, reads it and runs it. Start it in the project's root. */
final class BuildHello {
  private BuildHello() {}

  static void main() throws IOException, InterruptedException {
    try (Store store = Stores.open("memory://");
        Graupel nix = Graupel.open(store);
        Evaluation evaluation = nix.evaluation()) {
      Value hello = evaluation.file(Path.of("examples/hello")).withArguments(Map.of());
      Path output = hello.build();
      System.out.println("bin/hello has " + Files.size(output.resolve("bin/hello")) + " bytes");

      // The program sees its files under /nix/store, although they are in this process's memory.
      NixPackage built = hello.asPackage().orElseThrow();
      List<String> words = List.of(hello.get("outPath").asString() + "/bin/hello", "Java");
      try (Command command = nix.command(built.outputs().values(), words)) {
        command.processBuilder().inheritIO().start().waitFor();
      }
    }
  }
}
