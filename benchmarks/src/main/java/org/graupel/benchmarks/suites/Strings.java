package org.graupel.benchmarks.suites;

import org.openjdk.jmh.annotations.Benchmark;

/** Strings. */
public class Strings extends Suite {
  /** Interpolation and joining. */
  @Benchmark
  public void join() {
    expect(
        268_889,
        """
        with builtins;
        stringLength (concatStringsSep " " (genList (n: "--flag=${toString n}!") 20000))
        """);
  }

  /** Regular expressions and replacement. */
  @Benchmark
  public void matchAndReplace() {
    expect(
        10_000,
        """
        with builtins;
        let version = n: match "([a-z]+)-([0-9.]+)" (replaceStrings [ "_" ] [ "." ] "pkg-1_${toString n}");
        in length (filter (n: version n != null) (genList (n: n) 10000))
        """);
  }

  /** JSON, out and in again. */
  @Benchmark
  public void json() {
    expect(
        5_000,
        """
        with builtins;
        length (fromJSON (toJSON (genList (n: { name = "p${toString n}"; deps = [ n true ]; }) 5000)))
        """);
  }
}
