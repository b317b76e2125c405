package org.graupel.benchmarks;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.graupel.store.Bytes;

/** Runs a row as a whole process, under GNU time, which learns its peak memory. */
final class ProcessRunner {
  private static final String SETTINGS =
      """
      substituters =
      flake-registry =
      build-users-group =
      build-hook =
      sandbox = true
      sandbox-paths = /bin /lib /lib64 /usr
      """;

  /** What a command printed, and what that took. */
  record Run(Bytes output, Measurement cost) {}

  private final BenchOptions options;
  private final Path scratch;
  private final StoreWorkloads stores;

  ProcessRunner(BenchOptions options, Path scratch, StoreWorkloads stores) {
    this.options = options;
    this.scratch = scratch;
    this.stores = stores;
  }

  /** Runs the row with the commands in this folder. */
  Run run(Path bin, BenchmarkCase row) throws IOException, InterruptedException, BenchException {
    Path output = scratch.resolve("output");
    Path errors = scratch.resolve("errors");
    Path memory = scratch.resolve("memory");
    List<String> words = new ArrayList<>(List.of("time", "-f", "%M", "-o", memory.toString()));
    words.addAll(command(bin, row));
    ProcessBuilder process =
        new ProcessBuilder(words).redirectOutput(output.toFile()).redirectError(errors.toFile());
    Map<String, String> environment = process.environment();
    environment.put("NIX_PATH", "");
    environment.put("NIX_CONFIG", SETTINGS + "eval-cache = " + (row.mode() == Mode.CACHED));
    environment.put("XDG_CACHE_HOME", scratch.resolve("cache").toString());
    if (row.mode() == Mode.SMALL_HEAP || row.mode() == Mode.STORE || row.mode() == Mode.JOBS) {
      environment.merge(
          "GRAUPEL_JAVA_OPTIONS",
          row.mode() == Mode.STORE ? "-Xmx128m" : row.mode() == Mode.JOBS ? "-Xmx3g" : "-Xmx512m",
          (given, heap) -> given + " " + heap);
    }
    long start = System.nanoTime();
    int status = process.start().waitFor();
    double seconds = (System.nanoTime() - start) / 1e9;
    if (status != 0) {
      String said = new String(Files.readAllBytes(errors), UTF_8);
      throw new BenchException("the command in " + bin + " ended with " + status + ":\n" + said);
    }
    double kilobytes = Double.parseDouble(Files.readString(memory));
    return new Run(
        Bytes.copyOf(Files.readAllBytes(output)), new Measurement(seconds, kilobytes / 1024, 0, 1));
  }

  private List<String> command(Path bin, BenchmarkCase row)
      throws IOException, InterruptedException, BenchException {
    List<String> words = new ArrayList<>();
    if (row.usesStore()) {
      words.add(bin + "/nix-store");
      words.addAll(stores.arguments(row.workload()));
      return words;
    } else if (row.mode() == Mode.JOBS) {
      words.addAll(List.of(bin + "/nix-eval-jobs", "--arg", "jobs", "true"));
    } else if (row.workload().equals("builds/graph")) {
      words.addAll(List.of(bin + "/nix-build", "-j", "2", "--no-out-link"));
    } else {
      words.addAll(List.of(bin + "/nix-instantiate", "--eval", "--strict"));
      words.addAll(
          row.mode() == Mode.BUILD
              ? List.of("-j", "8", "--read-write-mode")
              : List.of("--arg", "scale", Integer.toString(options.scale())));
    }
    String corpus = options.corpus().toString().replaceAll("[\\\\\"$]", "\\\\$0");
    words.addAll(List.of("--arg", "corpus", "/. + \"" + corpus + "\"", "--store"));
    words.add(
        row.mode() == Mode.BUILD
            ? Files.createTempDirectory(scratch, "store").toString()
            : "dummy://");
    words.add(options.fileOf(row).toString());
    return words;
  }
}
