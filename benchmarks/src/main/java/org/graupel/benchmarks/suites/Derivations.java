package org.graupel.benchmarks.suites;

import org.openjdk.jmh.annotations.Benchmark;

/** Computes the store paths of 2,000 derivations that depend on each other. */
public class Derivations extends Suite {
  /** With two outputs each. */
  @Benchmark
  public void plain() {
    expect(
        2_000,
        """
        with builtins;
        let
          packages = genList (n: derivation {
            name = "p${toString n}";
            system = "x86_64-linux";
            builder = "/bin/sh";
            outputs = [ "out" "dev" ];
            inputs = if n == 0 then [ ] else map (elemAt packages) [ (n / 2) (n / 3) ];
          }) 2000;
        in length (filter (package: package.drvPath != "") packages)
        """);
  }

  /** With their attributes as JSON. */
  @Benchmark
  public void structured() {
    expect(
        2_000,
        """
        with builtins;
        let
          packages = genList (n: derivation {
            name = "p${toString n}";
            system = "x86_64-linux";
            builder = "/bin/sh";
            __structuredAttrs = true;
            inputs = if n == 0 then [ ] else map (elemAt packages) [ (n / 2) (n / 3) ];
          }) 2000;
        in length (filter (package: package.drvPath != "") packages)
        """);
  }
}
