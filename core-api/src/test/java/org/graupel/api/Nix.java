package org.graupel.api;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Function;
import org.graupel.store.Store;
import org.graupel.store.Stores;

/** Shorthands for the tests: our engine, and the real Nix beside it. */
final class Nix {
  record Run(int status, String output, String errors) {}

  private Nix() {}

  /** Like the commands, but without variables and channels. */
  static Configuration.Builder open() {
    return Configuration.safe().toBuilder()
        .allowAllFiles()
        .allowImportFromDerivation()
        .setting("sandbox-paths", "/bin /lib /lib64? /usr");
  }

  static <T> T with(
      String storeUri, Configuration.Builder configuration, Function<Evaluation, T> work) {
    try (Store store = Stores.open(storeUri);
        Graupel engine = Graupel.open(store, configuration.build());
        Evaluation evaluation = engine.evaluation()) {
      return work.apply(evaluation);
    }
  }

  static String print(Configuration.Builder configuration, String expression) {
    return with("memory://", configuration, evaluation -> print(evaluation, expression));
  }

  static String print(Evaluation evaluation, String expression) {
    return evaluation.expression(expression).print(Value.Format.NIX).toString();
  }

  static String resource(String name) throws IOException {
    try (InputStream in = Nix.class.getResourceAsStream(name)) {
      return new String(in.readAllBytes(), UTF_8);
    }
  }

  /** Runs a command of the real Nix, or skips the test if there is none. */
  static Run real(String command, String... arguments) throws IOException, InterruptedException {
    String folder = System.getenv("GRAUPEL_REFERENCE_NIX");
    assumeTrue(folder != null, "GRAUPEL_REFERENCE_NIX is not set");
    ProcessBuilder builder = new ProcessBuilder(folder + "/" + command);
    builder.command().addAll(List.of(arguments));
    builder.environment().put("NIX_PATH", "");
    builder
        .environment()
        .put(
            "NIX_CONFIG",
            "substituters =\nflake-registry =\nbuild-users-group =\nexperimental-features = flakes");
    return run(builder);
  }

  static Run run(ProcessBuilder builder) throws IOException, InterruptedException {
    Path errors = Files.createTempFile("errors", ".txt");
    try {
      Process process = builder.redirectError(errors.toFile()).start();
      String output = new String(process.getInputStream().readAllBytes(), UTF_8);
      return new Run(
          process.waitFor(), output.strip(), new String(Files.readAllBytes(errors), UTF_8));
    } finally {
      Files.delete(errors);
    }
  }
}
