package org.graupel.cli.args;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import org.graupel.cli.process.ByteStrings;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ArgumentsTest {
  private static final Flag VERBOSE = Flag.of("--verbose -v", "Say more");
  private static final Flag ARG = Flag.of("--arg NAME EXPR", "Pass an argument");
  private static final Flag ATTR = Flag.of("--attr -A PATH", "Select");
  private static final Usage USAGE =
      new Usage(
          "FILE...",
          "Does things.",
          List.of(
              Usage.Group.of(
                  "Flags",
                  VERBOSE,
                  ARG,
                  ATTR,
                  Flag.setting("--max-jobs -j N", "Jobs"),
                  Flag.setting("--option NAME VALUE", "Any setting"),
                  Flag.unsupported("--repair"))),
          "tool a.nix\n");

  private static Arguments parse(String line) {
    return Arguments.parse(USAGE, ByteStrings.words(line));
  }

  @Test
  void shortFlagsCombineAndTakeANumberDirectly() {
    Arguments arguments = parse("-vvj8 -vA x.y");
    assertThat(arguments.count(VERBOSE)).isEqualTo(3);
    assertThat(arguments.values(ATTR)).containsExactly("x.y");
    assertThat(arguments.settings()).containsExactly(new SettingEntry("max-jobs", "8"));
  }

  @Test
  void valuesAndWordsAfterTwoDashesAreNeverFlags() {
    Arguments arguments = parse("a --arg n -vv - -- -v --");
    assertThat(arguments.values(ARG)).containsExactly("n", "-vv");
    assertThat(arguments.has(VERBOSE)).isFalse();
    assertThat(arguments.operands()).containsExactly("a", "-", "-v", "--");
  }

  @Test
  void everySettingIsAFlag() {
    assertThat(
            parse("--pure-eval --no-sandbox --cores 2 --extra-nix-path a=b --option x y")
                .settings())
        .containsExactly(
            new SettingEntry("pure-eval", "true"),
            new SettingEntry("sandbox", "false"),
            new SettingEntry("cores", "2"),
            new SettingEntry("extra-nix-path", "a=b"),
            new SettingEntry("x", "y"));
  }

  @Test
  void theFirstOperandIsFoundBehindFlagsAndTheirValues() {
    assertThat(Arguments.firstOperand(USAGE, ByteStrings.words("-vj2 --cores 2 eval --other")))
        .isEqualTo(3);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
          --atrr x      | unrecognised flag '--atrr'; did you mean '--attr'?
          --show-trcae  | unrecognised flag '--show-trcae'; did you mean '--show-trace'?
          --attr=x      | unrecognised flag '--attr=x'; put a space in place of the '='
          --zzzzzz      | unrecognised flag '--zzzzzz'
          -z            | unrecognised flag '-z'
          --arg x       | flag '--arg' must be followed by NAME EXPR
          --cores       | flag '--cores' must be followed by VALUE
          --repair      | Graupel does not support Nix's flag '--repair'
          """)
  void aWrongFlagIsExplained(String line, String message) {
    assertThatThrownBy(() -> parse(line)).isInstanceOf(UsageException.class).hasMessage(message);
  }

  @Test
  void helpShowsExamplesAndTheSupportedFlags() {
    assertThat(USAGE.help("tool"))
        .startsWith("Usage: tool [FLAG...] FILE...")
        .contains("  tool a.nix\n", "--attr, -A PATH")
        .doesNotContain("--repair");
  }
}
