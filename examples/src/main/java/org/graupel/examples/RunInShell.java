package org.graupel.examples;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;
import org.graupel.api.Evaluation;
import org.graupel.api.Graupel;
import org.graupel.api.Shell;
import org.graupel.api.Value;
import org.graupel.store.Store;
import org.graupel.store.Stores;

/** Runs a tool that a {@code shell.nix} provides. Start it in the project's root. */
final class RunInShell {
  private RunInShell() {}

  static void main() throws IOException, InterruptedException {
    try (Store store = Stores.open("memory://");
        Graupel nix = Graupel.open(store);
        Evaluation evaluation = nix.evaluation()) {
      Value file = evaluation.file(Path.of("examples/shell/shell.nix")).withArguments(Map.of());
      try (Shell shell = file.asPackage().orElseThrow().shell(Shell.Options.DEFAULT)) {
        shell.processBuilder("greet", "Java").inheritIO().start().waitFor();
      }
    }
  }
}
