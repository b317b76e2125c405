package org.graupel.junit;

import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.graupel.api.Configuration;
import org.graupel.api.Evaluation;
import org.graupel.api.Event;
import org.graupel.api.Graupel;
import org.graupel.api.Installable;
import org.graupel.api.NixConf;
import org.graupel.api.Shell;
import org.graupel.api.Value;
import org.graupel.store.Store;
import org.graupel.store.StoreUri;
import org.graupel.store.Stores;
import org.junit.jupiter.api.extension.ParameterResolutionException;

/** The shells of a run, and the engine on the user's store that makes them. Thread-safe. */
final class NixShells implements AutoCloseable {
  private final Store store;
  private final Graupel nix;

  /** It stays open, since it keeps the shells' programs from the garbage collector. */
  private final Evaluation evaluation;

  private final Map<List<String>, Shell> shells = new HashMap<>();

  NixShells(String storeUri) {
    NixConf conf =
        NixConf.read(
            System.getenv(), Path.of(""), warning -> Messages.print(new Event.Warning(warning)));
    Configuration configuration =
        Configuration.commandLine(System.getenv()).toBuilder()
            .usePublicServers()
            .settings(conf)
            .listener(Messages::print)
            .build();
    store =
        Stores.open(
            StoreUri.parse(storeUri.isEmpty() ? conf.text("store", "auto") : storeUri)
                .withEnvironment(System.getenv()),
            configuration.storeContext());
    nix = Graupel.open(store, configuration);
    evaluation = nix.evaluation();
  }

  synchronized Object resolve(FromNixShell wanted, Class<?> type) {
    if (type != (wanted.program().isEmpty() ? Shell.class : ProcessBuilder.class)) {
      throw new ParameterResolutionException(
          "@FromNixShell gives a ProcessBuilder if it names a program, and otherwise a Shell");
    }
    Shell shell =
        shells.computeIfAbsent(
            List.of(wanted.file(), wanted.flake(), wanted.attribute()), _ -> open(wanted));
    return type == Shell.class ? shell : shell.processBuilder(wanted.program());
  }

  private Shell open(FromNixShell wanted) {
    Value value =
        wanted.flake().isEmpty()
            ? evaluation
                .file(Path.of(wanted.file()))
                .select(wanted.attribute())
                .withArguments(Map.of())
            : evaluation
                .installable(wanted.flake() + "#" + wanted.attribute(), Installable.Kind.SHELL)
                .value()
                .orElseThrow();
    try {
      return value
          .asPackage()
          .orElseThrow(
              () ->
                  new ParameterResolutionException(
                      "a Nix shell must be a derivation, but is " + value))
          .shell(Shell.Options.DEFAULT);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new ParameterResolutionException("interrupted while the Nix shell was built", e);
    }
  }

  @Override
  public synchronized void close() {
    try (store;
        nix) {
      shells.values().forEach(Shell::close);
    }
  }
}
