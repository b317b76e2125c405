package org.graupel.junit;

import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.graupel.api.Value;
import org.junit.jupiter.api.DynamicTest;

/**
 * Makes a JUnit test of each {@code { expr, expected }} in a set, for a {@code @TestFactory}.
 * Thread-safe.
 *
 * {@snippet :
 * Stream<DynamicTest> library(Evaluation evaluation) {
 *   return NixCases.of(evaluation.file(Path.of("tests.nix")));
 * }
 * }
 */
public final class NixCases {
  private NixCases() {}

  /**
   * The cases that {@code lib.runTests} would run: those whose names start with {@code test}, or
   * those that the list {@code tests} names. A function is first called with its default arguments.
   * Each case is evaluated when its test runs, so one that throws fails alone.
   *
   * @throws IllegalArgumentException if the value is not a set, or has no case
   */
  public static Stream<DynamicTest> of(Value cases) {
    Value set = cases.withArguments(Map.of());
    if (set.kind() != Value.Kind.SET) {
      throw new IllegalArgumentException(
          "the cases must be a set, such as the argument of lib.runTests, but are " + set);
    }
    List<String> names =
        set.find("tests")
            .map(tests -> tests.asList(String.class))
            .orElseGet(
                () ->
                    set.asMap().keySet().stream().filter(name -> name.startsWith("test")).toList());
    if (names.isEmpty()) {
      throw new IllegalArgumentException("no name starts with 'test' in " + set);
    }
    return names.stream().map(name -> test(name, set.get(name)));
  }

  private static DynamicTest test(String name, Value test) {
    return DynamicTest.dynamicTest(
        name, () -> NixAssertions.assertThat(test.get("expr")).isEqualTo(test.get("expected")));
  }
}
