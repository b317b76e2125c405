package org.graupel.benchmarks.suites;

import org.openjdk.jmh.annotations.Benchmark;

/** Attribute sets. */
public class Sets extends Suite {
  /** Selection along a path. */
  @Benchmark
  public void select() {
    expect(
        300_000,
        """
        let config = { a = 1; b = { c = 2; d.e = 3; }; };
        in builtins.foldl' (sum: _: sum + config.b.d.e) 0 (builtins.genList (n: n) 100000)
        """);
  }

  /** Small updates of one large set. */
  @Benchmark
  public void overlays() {
    expect(
        1_000,
        """
        with builtins;
        let base = listToAttrs (genList (n: { name = "p${toString n}"; value = 0; }) 10000);
        in (foldl' (set: n: set // { p0 = set.p0 + 1; "q${toString n}" = n; }) base (genList (n: n) 1000)).p0
        """);
  }

  /** Merging many small sets by name, as the module system does. */
  @Benchmark
  public void zip() {
    expect(
        20_000,
        """
        with builtins;
        let sets = genList (n: mapAttrs (_: v: [ v ]) { "s${toString (n / 10)}" = n; all = n; }) 10000;
        in foldl' add 0 (attrValues (zipAttrsWith (_: length) sets))
        """);
  }
}
