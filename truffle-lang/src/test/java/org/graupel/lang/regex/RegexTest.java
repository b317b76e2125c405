package org.graupel.lang.regex;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.graupel.lang.regex.Builtins.compile;
import static org.graupel.lang.regex.Builtins.match;
import static org.graupel.lang.regex.Builtins.split;

import java.util.concurrent.CancellationException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RegexTest {
  @Test
  void theLongestAlternativeWinsButARepetitionGivesNothingBack() {
    assertThat(split("(x|xy)", "xy")).isEqualTo("[ \"\" [ \"xy\" ] \"\" ]");
    assertThat(split("x+(xy)?", "xxy")).isEqualTo("[ \"\" [ null ] \"y\" ]");
  }

  @Test
  void emptyMatchesAreFoundBetweenAllBytes() {
    assertThat(split("x*", "axb")).isEqualTo("[ \"\" [ ] \"a\" [ ] \"\" [ ] \"b\" [ ] \"\" ]");
  }

  @Test
  void aLoopEndsWithAnEmptyRoundIfItCan() {
    assertThat(match("(a*)*", "aa")).isEqualTo("[ \"\" ]");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "(",
        ")",
        "[a",
        "[]",
        "*a",
        "^*",
        "a{,2}",
        "a{2,1}",
        "\\w",
        "\\]",
        "[b-a]",
        "[a-c-e]",
        "[a-\351]"
      })
  void malformedPatternsAreRefusedWithThePlace(String pattern) {
    assertThatThrownBy(() -> compile(pattern))
        .isInstanceOf(RegexException.class)
        .hasMessageContaining("at byte");
  }

  @Test
  void deepAndHugePatternsAreRefused() {
    for (String pattern :
        new String[] {"(".repeat(50_000), "a" + "*".repeat(50_000), "a{999}{999}"}) {
      assertThatThrownBy(() -> compile(pattern))
          .isInstanceOfSatisfying(
              RegexException.class, e -> assertThat(e.limitExceeded()).isTrue());
    }
  }

  @Test
  void tenMegabytesNeedNoDeepStack() {
    byte[] subject = "ab".repeat(5_000_000).getBytes(US_ASCII);
    assertThat(compile("(.*)b").match(subject)).containsExactly(0, 10_000_000, 0, 9_999_999);
    assertThat(compile("(a|b)*").match(subject)).endsWith(9_999_999, 10_000_000);
    assertThat(compile("[ab]*c").findAll(subject)).isEmpty();
    assertThatThrownBy(() -> compile("(.|.)*").match(subject)).isInstanceOf(RegexException.class);
  }

  @ParameterizedTest
  @ValueSource(strings = {"(a*)*b", "(a|aa)+b", "(a+)+b", ".*.*.*.*.*.*b"})
  void ambiguousPatternsFinish(String pattern) {
    byte[] subject = "a".repeat(20_000).getBytes(US_ASCII);
    assertThat(compile(pattern).match(subject)).isNull();
    assertThat(compile(pattern).findAll(subject)).isEmpty();
    assertThat(compile(pattern + "?").findAll(subject).getFirst()).startsWith(0, 20_000);
  }

  @Test
  void anInterruptCancelsALongMatch() {
    Thread.currentThread().interrupt();
    try {
      assertThatThrownBy(() -> match("(a|b)*", "a".repeat(100_000)))
          .isInstanceOf(CancellationException.class);
    } finally {
      assertThat(Thread.interrupted()).isTrue();
    }
  }
}
