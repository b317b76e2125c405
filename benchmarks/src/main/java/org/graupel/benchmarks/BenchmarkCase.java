package org.graupel.benchmarks;

import java.util.ArrayList;
import java.util.List;

/**
 * One measurement, with its targets: our time divided by the real Nix's, unless the mode says
 * otherwise.
 *
 * @param workload a file in the workloads' folder, without its ending, or one of {@link
 *     StoreWorkloads}
 * @param must infinite where the right result is all that is asked
 */
record BenchmarkCase(Mode mode, String workload, double must, double aim) {
  private static final double NONE = Double.POSITIVE_INFINITY;

  BenchmarkCase in(Mode other) {
    return new BenchmarkCase(other, workload, NONE, NONE);
  }

  boolean usesStore() {
    return workload.startsWith("store/");
  }

  static List<BenchmarkCase> all() {
    List<String> real = List.of("modules", "stdenv", "system", "packages", "lib-tests");
    List<BenchmarkCase> rows = new ArrayList<>();
    rows.add(new BenchmarkCase(Mode.PLAIN, "nixpkgs/hello", 0.12, 0.05));
    rows.add(new BenchmarkCase(Mode.PLAIN, "nixpkgs/shell", 0.22, 0.1));
    rows.add(new BenchmarkCase(Mode.PLAIN, "nixpkgs/server", 0.33, 0.2));
    rows.add(new BenchmarkCase(Mode.PLAIN, "nixpkgs/sample", 0.4, 0.25));
    rows.add(new BenchmarkCase(Mode.TIGHT_HEAP, "nixpkgs/server", 1, NONE));
    rows.add(new BenchmarkCase(Mode.KEPT_HEAP, "nixpkgs/server", 90, 50));
    rows.add(new BenchmarkCase(Mode.GRAAL_GAIN, "nixpkgs/server", 0.85, 0.6));
    rows.add(new BenchmarkCase(Mode.FORK, "nixpkgs/shell", 0.001, NONE));
    rows.add(new BenchmarkCase(Mode.FORK_BESIDE, "nixpkgs/shell", 0.001, NONE));
    rows.add(new BenchmarkCase(Mode.FORK_GROWTH, "nixpkgs/shell", 10, NONE));
    rows.add(new BenchmarkCase(Mode.TWO_THREADS, "nixpkgs/sample", 0.7, NONE));
    rows.add(new BenchmarkCase(Mode.COLD, "nixpkgs/hello", 2.5, 1.5));
    rows.add(new BenchmarkCase(Mode.COLD, "nixpkgs/shell", 1.4, 1));
    rows.add(new BenchmarkCase(Mode.COLD, "nixpkgs/server", 1, 0.7));
    rows.add(new BenchmarkCase(Mode.COLD, "nixpkgs/sample", 0.8, 0.5));
    rows.add(new BenchmarkCase(Mode.COLD_MEMORY, "nixpkgs/server", 1.25, 1));
    rows.add(new BenchmarkCase(Mode.JOBS, "nixpkgs/all", 0.6, NONE));
    rows.add(new BenchmarkCase(Mode.GRAAL, "calls", 0.1, 0.03));
    List.of("overlays", "strings")
        .forEach(name -> rows.add(new BenchmarkCase(Mode.GRAAL, name, 0.5, 0.25)));
    real.forEach(name -> rows.add(new BenchmarkCase(Mode.GRAAL, name, 0.5, 0.25)));
    List.of("calls", "overlays", "strings")
        .forEach(name -> rows.add(new BenchmarkCase(Mode.PLAIN, name, NONE, NONE)));
    real.forEach(name -> rows.add(new BenchmarkCase(Mode.PLAIN, name, 1, 0.5)));
    rows.add(new BenchmarkCase(Mode.PLAIN, "store/substitute-500", 1, NONE));
    rows.add(new BenchmarkCase(Mode.COLD, "packages", 1.5, 0.8));
    rows.add(new BenchmarkCase(Mode.COLD, "system", 3, 1));
    rows.add(new BenchmarkCase(Mode.COLD, "stdenv", 5, 2));
    rows.add(new BenchmarkCase(Mode.SMALL_HEAP, "packages", NONE, NONE));
    rows.add(new BenchmarkCase(Mode.CACHED, "packages", 0.1, 0.05));
    rows.add(new BenchmarkCase(Mode.CACHED, "system", 0.4, 0.2));
    rows.add(new BenchmarkCase(Mode.BUILD, "builds/graph", 0.33, 0.15));
    rows.add(new BenchmarkCase(Mode.BUILD, "builds/imports", 0.35, 0.2));
    rows.add(new BenchmarkCase(Mode.STORE, "store/add-1GB", 1, NONE));
    rows.add(new BenchmarkCase(Mode.STORE, "store/substitute-500", 1, NONE));
    for (String operation : List.of("store/closure", "store/collect")) {
      rows.add(new BenchmarkCase(Mode.STORE, operation + "-10000", NONE, NONE));
      rows.add(new BenchmarkCase(Mode.STORE, operation + "-100000", 1, NONE));
    }
    return List.copyOf(rows);
  }
}
