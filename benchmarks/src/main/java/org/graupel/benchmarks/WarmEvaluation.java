package org.graupel.benchmarks;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Map;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import org.graupel.api.Configuration;
import org.graupel.api.Evaluation;
import org.graupel.api.Graupel;
import org.graupel.api.Value;
import org.graupel.store.Bytes;
import org.graupel.store.Store;
import org.graupel.store.Stores;
import org.openjdk.jmh.annotations.AuxCounters;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;

/** One engine, a new evaluation for each operation, and each result checked. */
@State(Scope.Benchmark)
public class WarmEvaluation {
  @Param("")
  String workload = "";

  @Param("")
  String corpus = "";

  /** A file with what the real Nix printed. */
  @Param("")
  String answer = "";

  @Param("1")
  int scale;

  @Param("false")
  boolean graal;

  private final Store store = Stores.open("dummy://");
  private final Graupel nix =
      Graupel.open(
          store,
          Configuration.commandLine(Map.of()).toBuilder().setting("eval-cache", "false").build());
  private Bytes expected = Bytes.EMPTY;

  @Setup
  public void prepare() throws IOException, InterruptedException {
    byte[] line = Files.readAllBytes(Path.of(answer));
    expected = Bytes.copyOf(Arrays.copyOf(line, line.length - 1));
    if (nix.status().jit() != graal) {
      throw new IllegalStateException(graal ? "Graal is not compiling" : "Graal is compiling");
    }
  }

  @Benchmark
  public void evaluate() {
    evaluate(1);
  }

  /** The nanoseconds that each side has taken. */
  @State(Scope.Thread)
  @AuxCounters(AuxCounters.Type.EVENTS)
  public static class Sides {
    public long oneThread;
    public long twoThreads;
  }

  /** The sides take turns in one JVM, so that a change in the machine's speed meets both. */
  @Benchmark
  public void compareThreads(Sides sides) {
    long start = System.nanoTime();
    evaluate(1);
    long middle = System.nanoTime();
    evaluate(2);
    sides.oneThread += middle - start;
    sides.twoThreads += System.nanoTime() - middle;
  }

  /** With more than one thread, forks share out the attributes of the result. */
  private void evaluate(int threads) {
    try (Evaluation evaluation = nix.evaluation()) {
      Value result =
          evaluation
              .file(Path.of(workload))
              .withArguments(Map.of("corpus", Path.of(corpus), "scale", scale));
      if (threads > 1) {
        forceInForks(evaluation, result, threads);
      }
      if (!result.print(Value.Format.NIX).equals(expected)) {
        throw new IllegalStateException("the result differs from the real Nix's");
      }
    }
  }

  private static void forceInForks(Evaluation base, Value set, int threads) {
    try (ExecutorService pool = Executors.newFixedThreadPool(threads)) {
      for (Value attribute : set.asMap().values()) {
        pool.execute(
            () -> {
              try (Evaluation fork = base.fork()) {
                fork.value(attribute).evaluateAll();
              }
            });
      }
    }
  }

  @TearDown
  public void close() {
    PeakMemory.noteKeptHeap(PeakMemory.liveHeap());
    nix.close();
    store.close();
  }
}
