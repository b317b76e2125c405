package org.graupel.api;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import org.graupel.store.Store;
import org.graupel.store.Stores;

/** An engine on a store on disk, with a directory for sources that is also the user's home. */
final class Workspace implements AutoCloseable {
  /**
   * Nix code that defines {@code make NAME ATTRIBUTES}, a package that builds with the host's
   * shell.
   */
  static final String MAKE =
      """
      let make = name: more: derivation ({
        inherit name; system = builtins.currentSystem; builder = "/bin/sh"; status = 0;
        args = [ "-c" "for o in $out $dev; do /bin/mkdir $o; done; echo $needs > $out/$name; exit $status" ];
      } // more); in
      """;

  final Path folder;
  final List<String> warnings = new CopyOnWriteArrayList<>();
  final Configuration configuration;
  final Store store;
  final Graupel nix;
  final Evaluation evaluation;

  Workspace(Path temporary, Configuration.Builder builder) throws IOException {
    folder = temporary.toRealPath();
    configuration =
        builder
            .workingDirectory(folder)
            .environment(Map.of("HOME", folder.toString(), "PATH", System.getenv("PATH")))
            .setting("sandbox-paths", "/bin /lib /lib64? /usr")
            .listener(
                event -> {
                  if (event instanceof Event.Warning warning) {
                    warnings.add(warning.message());
                  }
                })
            .build();
    store = Stores.open(folder.resolve("root").toString());
    nix = Graupel.open(store, configuration);
    evaluation = nix.evaluation();
  }

  void write(String name, String text) throws IOException {
    Files.createDirectories(folder.resolve(name).getParent());
    Files.writeString(folder.resolve(name), text);
  }

  Value value(String expression) {
    return evaluation.expression(MAKE + expression);
  }

  /**
   * Writes {@code ./app}, whose outputs may use {@code make}, and {@code system} for the engine's.
   */
  void flake(String outputs) throws IOException {
    write(
        "app/flake.nix",
        "{ outputs = _: let system = builtins.currentSystem; in " + MAKE + outputs + "; }");
  }

  @Override
  public void close() {
    try (store) {
      nix.close();
    }
  }
}
