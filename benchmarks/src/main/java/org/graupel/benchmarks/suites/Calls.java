package org.graupel.benchmarks.suites;

import org.openjdk.jmh.annotations.Benchmark;

/** Calls of functions. */
public class Calls extends Suite {
  /** Strict recursion on integers. */
  @Benchmark
  public void recursion() {
    expect(
        46_368,
        """
        let fib = n: if n < 2 then n else fib (n - 1) + fib (n - 2); in fib 24
        """);
  }

  /** Functions that take sets, with defaults. */
  @Benchmark
  public void patterns() {
    expect(
        300_000,
        """
        let add = { a, b ? 1, c ? b + 1, ... }: a + b + c;
        in builtins.foldl' (a: _: add { inherit a; }) 0 (builtins.genList (n: n) 100000)
        """);
  }

  /** Closures and partial applications, called by builtins. */
  @Benchmark
  public void higherOrder() {
    expect(
        100_000,
        """
        with builtins;
        let above = limit: n: n >= limit;
        in length (concatMap (n: [ n n ]) (filter (above 50000) (genList (n: n) 100000)))
        """);
  }
}
