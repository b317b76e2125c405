package org.graupel.lang.regex;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;
import static org.graupel.lang.format.NixOracle.quote;

import java.nio.file.Path;
import org.graupel.lang.format.NixOracle;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class RegexDifferentialTest {
  private final NixOracle nix = new NixOracle();
  @TempDir Path folder;

  @Test
  void wellFormedPatternsMatchAsInNix() throws Exception {
    for (int i = 0; i < NixOracle.CASES; i++) {
      expect(pattern(2), nix.some(6, "a", "a", "b", "c"));
    }
    nix.verify(folder);
  }

  @Test
  void arbitraryPatternsAreAcceptedAndRefusedAsInNix() throws Exception {
    for (int i = 0; i < NixOracle.CASES; i++) {
      String bracket =
          "["
              + nix.some(
                  4,
                  "a",
                  "z",
                  "-",
                  "^",
                  "]",
                  "[",
                  "\\",
                  "\303",
                  "[:alpha:]",
                  "[:W:]",
                  "[:punct:]",
                  "[:x:]",
                  "[.a.]",
                  "[.tilde.]",
                  "[.-.]",
                  "[=a=]",
                  "[=hyphen=]",
                  "[:",
                  ":]")
              + "]";
      expect(
          nix.some(
              4, bracket, bracket, "a", "(", ")", "|", "*", "+", "?", "{", "}", "]", "{1", ",",
              "2}", "\\", "^", "$", ".", "\303"),
          nix.some(5, "a", "A", "m", "-", "]", "[", "\\", "~", "^", "}", "\n", "\303", "\251"));
    }
    nix.verify(folder);
  }

  @Test
  void theLimitOnStatesIsNixs() throws Exception {
    for (int count = -3; count <= 3; count++) {
      expect("a{" + (99_993 + count) + "}", "a");
      expect("a{0," + (49_996 + count) + "}", "a");
      expect("(a|b?c{2}){" + (7_141 + count) + "}", "a");
    }
    expect("a{99999999999}", "a");
    nix.verify(folder);
  }

  @Test
  void memoisingChangesNoResult() {
    for (int i = 0; i < NixOracle.CASES * 10; i++) {
      String pattern = pattern(2);
      PatternParser parser = new PatternParser(pattern.getBytes(US_ASCII));
      RegexProgram program = new ProgramBuilder().build(parser.parse(), parser.groupCount());
      byte[] subject = nix.some(8, "a", "a", "b", "c").getBytes(US_ASCII);
      Matcher search = new Matcher(program, subject, true);
      Matcher whole = new Matcher(program, subject, false);
      search.startMemoising();
      whole.startMemoising();
      Regex plain = Builtins.compile(pattern);
      assertThat(search.findAll()).as(pattern).containsExactlyElementsOf(plain.findAll(subject));
      assertThat(whole.matchAt(0, true)).as(pattern).isEqualTo(plain.match(subject));
    }
  }

  private void expect(String pattern, String subject) {
    String answer;
    try {
      answer =
          "[ " + Builtins.match(pattern, subject) + " " + Builtins.split(pattern, subject) + " ]";
    } catch (RegexException e) {
      answer = NixOracle.REFUSED;
    }
    String arguments = quote(pattern) + " " + quote(subject);
    nix.expect("[ (builtins.match " + arguments + ") (builtins.split " + arguments + ") ]", answer);
  }

  private String pattern(int depth) {
    StringBuilder text = new StringBuilder();
    for (int i = nix.below(4); i > 0; i--) {
      if (nix.below(10) == 0) {
        text.append(nix.pick("^", "$"));
      } else if (depth > 0 && nix.below(3) == 0) {
        // Nix takes for ever over loops that are nested deeper.
        String loop = nix.pick("", "*", "+", "?", "{1,}", "{0,2}");
        text.append("(" + pattern(loop.isEmpty() ? depth - 1 : 0) + ")" + loop);
      } else {
        text.append(nix.pick("a", "a", "b", ".", "[ab]", "[^a]"));
        text.append(nix.pick("", "", "", "", "*", "+", "?", "{2}", "{0,2}", "{0}", "+?"));
      }
    }
    return nix.below(3) == 0 ? text + "|" + pattern(depth) : text.toString();
  }
}
