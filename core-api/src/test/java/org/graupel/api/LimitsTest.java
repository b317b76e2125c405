package org.graupel.api;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Large inputs work, or end in an error that names the limit. */
class LimitsTest {
  private static String print(String expression) {
    return Nix.with("dummy://", Nix.open(), evaluation -> Nix.print(evaluation, expression));
  }

  private static void refused(String expression, String phrase) {
    assertThatThrownBy(() -> print(expression))
        .isInstanceOf(NixException.class)
        .hasMessageContaining(phrase);
  }

  private static String chain(int length) {
    return "(builtins.foldl' (before: _: { n = before.n + 1; }) { n = 0; } (builtins.genList (i: i) "
        + length
        + ")).n";
  }

  @Test
  void callsNestAsDeepAsInNix() {
    String count = "let f = n: if n == 0 then 0 else 1 + f (n - 1); in f ";
    assertThat(print(count + 9990)).isEqualTo("9990");
    refused(count + 10_010, "max-call-depth exceeded");
  }

  @Test
  void aRaisedCallDepthIsHonoured() {
    assertThat(
            Nix.print(
                Nix.open().setting("max-call-depth", "300000"),
                "let f = n: if n == 0 then 0 else 1 + f (n - 1); in f 200000"))
        .isEqualTo("200000");
  }

  @Test
  void aLongChainOfThunksWorksAndAMillionAreRefused() {
    assertThat(print(chain(200_000))).isEqualTo("200000");
    refused(chain(1_000_000), "unevaluated values wait on each other");
  }

  @Test
  void aRegexRunsOverTenMegabytes() {
    String text = "builtins.concatStringsSep \"\" (builtins.genList (_: \"abcdefghi \") 1000000)";
    assertThat(
            print(
                "builtins.stringLength (builtins.head (builtins.match \"(.*) \" (" + text + ")))"))
        .isEqualTo("9999999");
    assertThat(print("builtins.length (builtins.split \" +\" (" + text + "))"))
        .isEqualTo("2000001");
  }

  @Test
  void aGeneratedFileOfTwentyMegabytesWorks() {
    StringBuilder source = new StringBuilder("builtins.length (builtins.attrNames {\n");
    int count = 0;
    while (source.length() < 20 << 20) {
      source
          .append("  \"package-")
          .append(count++)
          .append("\" = { version = \"1.0\"; url = \"mirror://")
          .append("x".repeat(60))
          .append("\"; };\n");
    }
    assertThat(print(source + "})")).isEqualTo(Integer.toString(count));
  }

  @Test
  void longChainsOfOperatorsWork() {
    assertThat(print("0" + " + 1".repeat(50_000))).isEqualTo("50000");
    assertThat(print("builtins.length ([ ]" + " ++ [ 1 ]".repeat(50_000) + ")")).isEqualTo("50000");
  }

  @ParameterizedTest
  @ValueSource(strings = {"(", "[", "{a=", "x: ", "!", "\"${", "with 1;"})
  void sourceNestedTooDeeplyIsRefused(String opening) {
    refused(opening.repeat(200_000), "nested more than 100000 levels");
  }

  @Test
  void dataNestedTooDeeplyIsRefused() {
    refused("builtins.fromJSON \"" + "[".repeat(20_000) + "\"", "10000");
    refused("fromTOML \"a = " + "[".repeat(20_000) + "\"", "10000");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "builtins.toJSON s",
        "builtins.toXML s",
        "toString s",
        "builtins.deepSeq (f 0) 1",
        "f 0 == f 1",
        "f 0 < f 1"
      })
  void endlessValuesAreRefused(String use) {
    refused("let s = [ s ]; f = n: [ (f n) ]; in " + use, "stack overflow");
  }
}
