package org.graupel.api;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.CyclicBarrier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Timeout(60)
class ParallelTest {
  private static final String PRELUDE =
      """
      with builtins; let
        fib = n: if n < 2 then n else fib (n - 1) + fib (n - 2);
        built = name: import (derivation { inherit name; system = "any"; builder = "java:meet"; });
        many = genList (i: built "part-${toString i}") 4;
      in\s""";

  private final List<String> built = new CopyOnWriteArrayList<>();

  private static String outcome(String expression, int cores) {
    try {
      return Nix.print(
          Nix.open().setting("eval-cores", Integer.toString(cores)), PRELUDE + expression);
    } catch (NixException e) {
      return e.report(true, false);
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "let shared = fib 22; in genList (i: { a = fib 18 + i; b = [ shared (toString (genList (j: fib j) 15)) ]; }) 40",
        "genList (i: if i >= 20 then throw \"at ${toString i}\" else fib 20) 40",
        "genList (i: if i == 10 then abort \"first\" else if i > 10 then fib 500 else fib 21) 40",
        "let a = fib 22 + b; b = fib 15 + c; c = a; in [ (fib 22) [ (fib 20) 1 ] a b c ]",
        "map (i: (tryEval (deepSeq (genList (j: assert j != i; fib 16) 20) i)).value) [ 1 30 19 40 ]",
        "toJSON (genList (i: { outPath = fib 18; never = throw \"no\"; }) 30)"
      })
  void resultsAndErrorsAreThoseOfOneThread(String expression) {
    String expected = outcome(expression, 1);
    for (int round = 0; round < 3; round++) {
      assertThat(outcome(expression, 4)).isEqualTo(expected);
    }
  }

  @Test
  void valuesAreForcedSideBySide() {
    CyclicBarrier both = new CyclicBarrier(2);
    Configuration.Builder configuration =
        Nix.open().setting("eval-cores", "2").builtin("meet", 1, _ -> both.await() >= 0);
    assertThat(Nix.print(configuration, PRELUDE + "seq (fib 25) [ [ (meet 1) (meet 2) ] ]"))
        .isEqualTo("[ [ true true ] ]");
  }

  /** No build ends until all four have begun. */
  private Configuration.Builder meeting() {
    CountDownLatch all = new CountDownLatch(4);
    return Nix.open()
        .setting("max-jobs", "4")
        .javaBuilder(
            "java:meet",
            job -> {
              built.add(job.derivation().name());
              all.countDown();
              all.await();
              Files.writeString(job.output("out"), "\"x\"");
            });
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "{ inherit many; lazy = (_: 1) (built \"unused\"); }",
        "toJSON [ many { outPath = 1; lazy = built \"unused\"; } ]",
        "concatStringsSep \"\" many",
        "concatLists (map (part: seq part [ ]) many ++ [ (tail [ (built \"unused\") ]) ])",
        "(derivation { name = \"a\"; system = \"b\"; builder = head many; rest = tail many; }).drvPath"
      })
  void importsFromDerivationsOverlapAndBuildNothingElse(String expression) {
    Nix.print(meeting(), PRELUDE + expression);
    assertThat(built).containsExactlyInAnyOrder("part-0", "part-1", "part-2", "part-3");
  }

  @Test
  void aFailureStopsTheBuildsThatWereStartedAhead() {
    CountDownLatch began = new CountDownLatch(1);
    CountDownLatch stopped = new CountDownLatch(1);
    Configuration.Builder configuration =
        Nix.open()
            .setting("max-jobs", "2")
            .javaBuilder(
                "java:meet",
                job -> {
                  if (job.derivation().name().equals("first")) {
                    began.await();
                    throw new IOException("the first fails");
                  }
                  try {
                    began.countDown();
                    Thread.sleep(Duration.ofHours(1));
                  } finally {
                    stopped.countDown();
                  }
                });
    assertThatThrownBy(
            () -> Nix.print(configuration, PRELUDE + "[ (built \"first\") (built \"second\") ]"))
        .hasMessageContaining("the first fails");
    assertThat(stopped.getCount()).isZero();
  }
}
