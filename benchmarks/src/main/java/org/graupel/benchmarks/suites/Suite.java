package org.graupel.benchmarks.suites;

import java.util.concurrent.TimeUnit;
import org.graupel.api.Configuration;
import org.graupel.api.Evaluation;
import org.graupel.api.Graupel;
import org.graupel.store.Store;
import org.graupel.store.Stores;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;
import org.openjdk.jmh.annotations.Warmup;

/** One warm engine. Each operation is a new evaluation, whose result is checked. */
@State(Scope.Benchmark)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.MILLISECONDS)
@Fork(3)
@Warmup(iterations = 5, time = 1)
@Measurement(iterations = 5, time = 1)
public abstract class Suite {
  private final Store store = Stores.open("memory://");
  private final Graupel nix = Graupel.open(store, Configuration.safe());

  /** Evaluates Nix code that must give this number. */
  final void expect(long expected, String code) {
    try (Evaluation evaluation = nix.evaluation()) {
      long result = evaluation.expression(code).asLong();
      if (result != expected) {
        throw new IllegalStateException("expected " + expected + ", but got " + result);
      }
    }
  }

  @TearDown
  public void close() {
    nix.close();
    store.close();
  }
}
