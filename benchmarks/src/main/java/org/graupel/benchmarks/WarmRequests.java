package org.graupel.benchmarks;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.graupel.api.Configuration;
import org.graupel.api.Evaluation;
import org.graupel.api.Graupel;
import org.graupel.api.Value;
import org.graupel.store.Store;
import org.graupel.store.Stores;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;

/**
 * One loaded Nixpkgs. Each operation is a fork that makes a new shell of the workload's packages.
 */
@State(Scope.Benchmark)
public class WarmRequests {
  static final int COUNTED_REQUESTS = 20_000;

  private static final String PACKAGES =
      """
      pkgs: with pkgs; [
        jdk maven gradle nodejs go cargo postgresql redis git jq curl
        (python3.withPackages (p: [ p.numpy p.requests ]))
      ]
      """;
  private static final String SHELL =
      "pkgs: packages: name: (pkgs.mkShell { inherit name packages; }).drvPath";
  private static final String ENDLESS =
      "let f = n: if n < 2 then n else f (n - 1) + f (n - 2); in f 99";

  @Param("")
  String corpus = "";

  /** A file with what the real Nix printed for the workload {@code nixpkgs/shell}. */
  @Param("")
  String answer = "";

  /** Whether another fork computes without end meanwhile. */
  @Param("false")
  boolean runaway;

  // It is writable, so that each request's derivation is really made.
  private final Store store = Stores.open("memory://");
  private final Graupel nix = Graupel.open(store, Configuration.safe());
  private final Evaluation base = nix.evaluation();
  private Value pkgs = base.value(null);
  private Value packages = pkgs;
  private long requests;

  @Setup
  public void prepare() throws IOException {
    pkgs =
        base.file(Path.of(corpus, "nixpkgs"))
            .call(Map.of("system", "x86_64-linux", "config", Map.of(), "overlays", List.of()));
    packages = base.expression(PACKAGES).call(pkgs);
    if (!Files.readString(Path.of(answer)).equals("\"" + shell("nix-shell") + "\"\n")) {
      throw new IllegalStateException("the result differs from the real Nix's");
    }
    if (runaway) {
      Value endless = base.fork().expression(ENDLESS);
      // It ends with the exception of its cancellation, when the engine closes.
      var _ = CompletableFuture.runAsync(endless::asLong);
    }
  }

  @Benchmark
  public void request() {
    String name = "shell-" + requests++;
    if (!shell(name).endsWith("-" + name + ".drv")) {
      throw new IllegalStateException("the request got another's result");
    }
  }

  private String shell(String name) {
    try (Evaluation request = base.fork()) {
      return request.expression(SHELL).call(pkgs, packages, name).asString();
    }
  }

  @TearDown
  public void close() {
    if (!runaway) {
      long before = PeakMemory.liveHeap();
      for (int i = 0; i < COUNTED_REQUESTS; i++) {
        request();
      }
      PeakMemory.noteKeptHeap(Math.max(0, PeakMemory.liveHeap() - before));
    }
    nix.close();
    store.close();
  }
}
