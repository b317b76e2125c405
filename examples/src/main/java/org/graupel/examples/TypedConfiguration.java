package org.graupel.examples;

import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.graupel.api.Evaluation;
import org.graupel.api.Graupel;
import org.graupel.api.Value;
import org.graupel.store.Store;
import org.graupel.store.Stores;

/**
 * Passes a record to Nix code, and reads the result into others. Start it in the project's root.
 */
final class TypedConfiguration {
  enum LogLevel {
    DEBUG,
    WARN
  }

  record Arguments(int replicas) {}

  record Server(String host, int port) {}

  record Site(String name, LogLevel logLevel, List<Server> servers, Optional<String> motto) {}

  private TypedConfiguration() {}

  static void main() {
    try (Store store = Stores.open("dummy://");
        Graupel nix = Graupel.open(store);
        Evaluation evaluation = nix.evaluation()) {
      Value config = evaluation.file(Path.of("examples/config")).call(new Arguments(2));
      Site site = config.as(Site.class);
      System.out.println(site);
    }
  }
}
