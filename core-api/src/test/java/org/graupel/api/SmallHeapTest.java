package org.graupel.api;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.graupel.store.Store;
import org.graupel.store.Stores;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Runaway code ends in a typed exception under a heap of 256 MB, and the engine works on. */
class SmallHeapTest {
  private static final String ENDLESS_RECURSION = "let f = n: f (n + 1); in f 0";
  private static final String ENDLESS_LOOP =
      "let f = n: if n == 0 then 0 else f (n - 1) + f (n - 1); in f 200";
  private static final String ENDLESS_CLOSURE =
      "builtins.genericClosure { startSet = [ { key = 0; } ]; operator = x: [ { key = x.key + 1; } ]; }";
  private static final String EXPLODING_STRING =
      "let f = s: builtins.seq s (f (s + s)); in f \"boom\"";
  private static final String LIST_LARGER_THAN_THE_HEAP = "builtins.genList (n: n) 1000000000";
  private static final String LIST_THAT_FILLS_THE_HEAP = "builtins.genList (n: n) 50000000";

  private static final String PRELUDE =
      """
      let
        walk = list: builtins.all walk list;
        tree = builtins.toFile "tree.nix" "let f = n: if n == 0 then [ ] else [ (f (n - 1)) (f (n - 1)) ]; in f 100";
      in
      """;

  /** What has been computed stays reachable from the evaluation after the failure. */
  private static final String TREE_THAT_FILLS_THE_HEAP = "walk (import tree)";

  /** Evaluates each expression under the named limit, and then one that needs much of the heap. */
  static final class Runaway {
    public static void main(String[] arguments) {
      Configuration.Builder limits = Configuration.safe().toBuilder();
      switch (arguments[0]) {
        case "time" -> limits.timeLimit(Duration.ofSeconds(1));
        case "allocation" -> limits.allocationBudget(64 << 20);
        case "generous" -> limits.timeLimit(Duration.ofHours(1)).allocationBudget(1L << 50);
        default -> {}
      }
      // A host may hold on to these, and must not hold their memory by that.
      List<Object> kept = new ArrayList<>();
      try (Store store = Stores.open("memory://");
          Graupel engine = Graupel.open(store, limits.build())) {
        for (String expression : List.of(arguments).subList(1, arguments.length)) {
          try (Evaluation evaluation = engine.evaluation()) {
            kept.add(evaluation);
            System.out.println(evaluation.expression(PRELUDE + expression).kind());
          } catch (NixException.Limit e) {
            kept.add(e);
            System.out.println(e.getMessage());
          }
          try (Evaluation next = engine.evaluation()) {
            long length = next.expression("builtins.length (builtins.genList (n: n) 9)").asLong();
            assertThat(length).isEqualTo(9);
          }
          assertThat(new byte[(int) (Runtime.getRuntime().maxMemory() / 4)].length)
              .isGreaterThan(kept.size());
        }
      }
    }

    private Runaway() {}
  }

  private static List<String> run(String... limitAndExpressions) throws Exception {
    return Jvm.run(List.of("-Xmx256m", "-XX:+UseG1GC"), Runaway.class, limitAndExpressions);
  }

  @Test
  void aTimeLimitEndsAnEndlessLoop() throws Exception {
    assertThat(run("time", ENDLESS_LOOP))
        .containsExactly("the evaluation took longer than its limit of 1000 ms");
  }

  @Test
  void anAllocationBudgetEndsThemBeforeTheHeapIsFull() throws Exception {
    assertThat(
            run(
                "allocation",
                ENDLESS_LOOP,
                ENDLESS_CLOSURE,
                EXPLODING_STRING,
                "builtins.genList (n: n) 10000000",
                TREE_THAT_FILLS_THE_HEAP))
        .hasSize(5)
        .containsOnly("the evaluation allocated more than its budget of 67108864 bytes");
  }

  @Test
  void withNoLimitTheStackAndTheHeapAreTheLimits() throws Exception {
    List<String> messages =
        run(
            "none",
            ENDLESS_RECURSION,
            EXPLODING_STRING,
            LIST_LARGER_THAN_THE_HEAP,
            LIST_THAT_FILLS_THE_HEAP);
    assertThat(messages).hasSize(4).startsWith("stack overflow; max-call-depth exceeded");
    assertThat(messages.subList(1, 4)).containsOnly("the evaluation ran out of memory");
  }

  /** A smaller heap is full sooner. */
  @ParameterizedTest
  @ValueSource(strings = {"none", "generous"})
  void aHeapThatStaysFullStillGivesTheTypedException(String limit) throws Exception {
    List<String> flags = List.of("-Xmx24m", "-XX:+UseG1GC");
    assertThat(
            Jvm.run(
                flags, Runaway.class, limit, TREE_THAT_FILLS_THE_HEAP, TREE_THAT_FILLS_THE_HEAP))
        .hasSize(2)
        .containsOnly("the evaluation ran out of memory");
  }
}
