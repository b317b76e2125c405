package org.graupel.benchmarks.suites;

import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.openjdk.jmh.annotations.Benchmark;

/** Parses and compiles a source of 2,000 package recipes, none of which runs. */
public class Parsing extends Suite {
  private static final String RECIPE =
      """
      p%d = { lib, stdenv, fetchurl, withDocs ? false }: stdenv.mkDerivation rec {
        pname = "package";
        version = "1.0";
        src = fetchurl { url = "mirror://example/${pname}-${version}.tar.gz"; };
        configureFlags = [ "--quiet" ] ++ lib.optional withDocs "--docs"; # Docs take long.
        postInstall = ''
          mv $out/bin/tool $out/bin/${pname}
        '';
        meta = with lib; { license = licenses.mit; };
      };
      """;

  private final String recipes =
      IntStream.range(0, 2000).mapToObj(RECIPE::formatted).collect(Collectors.joining());
  private long runs;

  /** Each source differs from the last, or the engine would reuse its code. */
  @Benchmark
  public void recipes() {
    runs++;
    expect(runs, "let " + recipes + " in " + runs);
  }
}
