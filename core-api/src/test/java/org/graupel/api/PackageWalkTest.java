package org.graupel.api;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import org.graupel.store.Store;
import org.graupel.store.Stores;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

@Timeout(120)
class PackageWalkTest {
  private static final String MAKE =
      "let make = name: derivation { inherit name; system = \"any\"; builder = \"/bin/sh\"; }; in ";
  private static final String SET =
      MAKE
          + """
      let self = {
        a = make "a-1";
        broken = abort "no";
        hidden.b = make "b";
        late = make "late" // { drvPath = throw "later"; };
        nested = { recurseForDerivations = true; "c.d" = make "c"; again = self.nested; number = 1; };
        recipe = { name ? "called" }: make name;
        z = make "z";
      }; in self
      """;

  /** Walks a set whose packages each hold 1 MB, in a heap that has room for a tenth of them. */
  static final class SmallHeap {
    public static void main(String[] args) {
      AtomicInteger loads = new AtomicInteger();
      try (Store store = Stores.open("dummy://");
          Graupel nix = Graupel.open(store);
          var results =
              PackageWalk.of(
                      nix,
                      base -> {
                        loads.incrementAndGet();
                        return base.expression(
                            MAKE
                                + """
                with builtins; listToAttrs (genList (n: {
                  name = "p${toString n}";
                  value = let held = genList (i: i) 25000; in seq held (make "p" // { inherit held; });
                }) 1200)""");
                      })
                  .threads(2)
                  .map((_, found) -> found.name())) {
        System.out.println(
            results.filter(result -> result.value().isPresent()).count() + " " + (loads.get() > 1));
      }
    }
  }

  private final Store store = Stores.open("memory://");
  private final Graupel nix = Graupel.open(store);
  private final PackageWalk walk = PackageWalk.of(nix, base -> base.expression(SET)).threads(3);

  @AfterEach
  void close() {
    nix.close();
    store.close();
  }

  private List<String> lines(PackageWalk chosen) {
    return chosen
        .map((_, found) -> found.derivationPath())
        .map(
            result ->
                String.join("/", result.attributePath())
                    + " "
                    + result
                        .value()
                        .map(path -> path.name() + " " + store.isValid(path))
                        .orElseGet(
                            () ->
                                result
                                    .error()
                                    .orElseThrow()
                                    .getMessage()
                                    .replaceAll(".*'(.*)'", "$1")))
        .toList();
  }

  @Test
  void packagesComeInOrderAndWrittenWithOneErrorForEachThatFails() {
    assertThat(lines(walk))
        .containsExactly(
            "a a-1.drv true", "broken no", "late later", "nested/c.d c.drv true", "z z.drv true");
  }

  @Test
  void setsAndFunctionsAreEnteredAsAsked() {
    assertThat(
            lines(
                walk.entering((path, _) -> path.getLast().equals("hidden"))
                    .preparing((_, value) -> value.withArguments(Map.of()))))
        .containsExactly(
            "a a-1.drv true",
            "broken no",
            "hidden/b b.drv true",
            "late later",
            "recipe called.drv true",
            "z z.drv true");
  }

  @Test
  void aNewEvaluationGoesOnWhereTheLastStopped() {
    AtomicInteger loads = new AtomicInteger();
    PackageWalk restless =
        PackageWalk.of(nix, base -> base.expression(loads.incrementAndGet() > 0 ? SET : ""))
            .renewingAfter(-1);

    assertThat(lines(restless)).isEqualTo(lines(walk));
    assertThat(loads).hasValueGreaterThan(5);
  }

  @Test
  void aSetThatIsLargerThanTheHeapIsWalkedWhole() throws Exception {
    Process process =
        new ProcessBuilder(
                System.getProperty("java.home") + "/bin/java",
                "-Xmx160m",
                "-cp",
                System.getProperty("java.class.path"),
                SmallHeap.class.getName())
            .redirectErrorStream(true)
            .start();

    assertThat(process.inputReader().lines()).containsExactly("1200 true");
  }

  @Test
  void closingTheStreamStopsWhatRunsAheadAndLeavesTheEvaluationUsable() {
    Evaluation evaluation = nix.evaluation();
    Value set =
        evaluation.expression(
            MAKE
                + "let f = n: if n < 2 then n else f (n - 1) + f (n - 2); in { a = make \"a\"; endless = f 99; }");
    try (var results = PackageWalk.of(set).threads(2).map((_, found) -> found.name())) {
      assertThat(results.findFirst().orElseThrow().value()).contains("a");
    }

    assertThat(set.select("a.name").asString()).isEqualTo("a");
  }

  @Test
  void endlessNestingAndABadRootAreErrors() {
    assertThat(
            lines(
                PackageWalk.of(
                    nix,
                    base ->
                        base.expression(
                            "let f = _: { recurseForDerivations = true; x = f 0; }; in f 0"))))
        .singleElement()
        .asString()
        .endsWith("nested more than 24 deep");
    assertThatThrownBy(() -> lines(PackageWalk.of(nix, base -> base.expression("("))))
        .isInstanceOf(NixException.Syntax.class);
  }
}
