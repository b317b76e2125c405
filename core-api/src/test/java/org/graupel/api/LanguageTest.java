package org.graupel.api;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.graupel.store.Store;
import org.graupel.store.Stores;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** The table in language.txt holds on cold nodes, on call targets, and in the real Nix. */
class LanguageTest {
  private static Store store;
  private static Graupel cold;
  private static Graupel hot;
  private static Graupel inspected;

  @BeforeAll
  static void start() {
    store = Stores.open("dummy://");
    Configuration.Builder configuration = Nix.open().setting("experimental-features", "flakes");
    cold = Graupel.open(store, configuration.build());
    inspected =
        Graupel.open(
            store,
            configuration.build().toBuilder()
                .debugger(suspension -> suspension.frames().forEach(Suspension.Frame::scopes))
                .build());
    hot = Graupel.open(store, configuration.setting("jit-threshold", "0").build());
  }

  @AfterAll
  static void stop() {
    cold.close();
    hot.close();
    inspected.close();
    store.close();
  }

  static Stream<Arguments> cases() throws IOException {
    List<String> lines = Nix.resource("language.txt").lines().toList();
    return IntStream.range(1, lines.size())
        .filter(i -> lines.get(i).startsWith("  => "))
        .mapToObj(i -> Arguments.of(lines.get(i - 1), lines.get(i).substring("  => ".length())));
  }

  @ParameterizedTest
  @MethodSource("cases")
  void holdsOnColdNodes(String expression, String expected) {
    check(cold, expression, expected);
  }

  @ParameterizedTest
  @MethodSource("cases")
  void holdsInCodeForTools(String expression, String expected) {
    check(inspected, expression, expected);
  }

  /** The second run meets the inline caches that the first has filled. */
  @ParameterizedTest
  @MethodSource("cases")
  void holdsOnCallTargets(String expression, String expected) {
    check(hot, expression, expected);
    check(hot, expression, expected);
  }

  @ParameterizedTest
  @MethodSource("cases")
  void holdsInTheRealNix(String expression, String expected) throws Exception {
    Nix.Run run =
        Nix.real(
            "nix-instantiate",
            "--store",
            "dummy://",
            "--eval",
            "--strict",
            "-E",
            "(" + expression + ")");
    if (expected.startsWith("error: ")) {
      assertThat(run.errors()).contains(expected.substring("error: ".length()));
    } else {
      assertThat(run.output()).isEqualTo(expected);
    }
  }

  private static void check(Graupel engine, String expression, String expected) {
    try (Evaluation evaluation = engine.evaluation()) {
      if (expected.startsWith("error: ")) {
        assertThatThrownBy(() -> Nix.print(evaluation, expression))
            .isInstanceOf(NixException.class)
            .hasMessageStartingWith(expected.substring("error: ".length()).strip());
      } else {
        assertThat(Nix.print(evaluation, expression)).isEqualTo(expected);
      }
    }
  }
}
