package org.graupel.examples;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.graupel.api.Evaluation;
import org.graupel.api.Graupel;
import org.graupel.api.Value;
import org.graupel.store.BuildEvent;
import org.graupel.store.DerivedPath;
import org.graupel.store.RealisedPath;
import org.graupel.store.Store;
import org.graupel.store.Stores;

/** Plans a build, and follows it while it runs. Start it in the project's root. */
final class BuildWithProgress {
  private BuildWithProgress() {}

  static void main() {
    try (Store store = Stores.open("memory://");
        Graupel nix = Graupel.open(store);
        Evaluation evaluation = nix.evaluation()) {
      Value hello = evaluation.file(Path.of("examples/hello")).withArguments(Map.of());
      List<DerivedPath> wanted = List.of(hello.asPackage().orElseThrow().request());
      System.out.println(nix.plan(wanted).builds().size() + " to build");
      CompletableFuture<List<RealisedPath>> build =
          nix.realise(
              wanted,
              event -> {
                switch (event) {
                  case BuildEvent.Started e ->
                      System.out.println("building " + e.derivation().name());
                  case BuildEvent.Phase e -> System.out.println("  " + e.name());
                  default -> {}
                }
              });
      System.out.println("built " + build.join().getFirst().outputs().keySet());
    }
  }
}
