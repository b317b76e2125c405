package org.graupel.lang.format;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;

/** Compares many answers with the real Nix's. Each character of a string stands for one byte. */
public final class NixOracle {
  public static final String REFUSED = "refused";

  /** Raise these two properties for a long run. */
  public static final int CASES = Integer.getInteger("graupel.fuzz.cases", 1000);

  private final Random random = new Random(Long.getLong("graupel.fuzz.seed", 1));
  private final List<String> expressions = new ArrayList<>();
  private final List<String> answers = new ArrayList<>();

  public int below(int bound) {
    return random.nextInt(bound);
  }

  public long bits() {
    return random.nextLong();
  }

  public String pick(String... choices) {
    return choices[below(choices.length)];
  }

  /** Up to {@code max} of the choices, joined. */
  public String some(int max, String... choices) {
    StringBuilder text = new StringBuilder();
    for (int i = below(max + 1); i > 0; i--) {
      text.append(pick(choices));
    }
    return text.toString();
  }

  /** The string as Nix reads and prints it. */
  public static String quote(String text) {
    return '"'
        + text.replace("\\", "\\\\")
            .replace("\"", "\\\"")
            .replace("${", "\\${")
            .replace("\n", "\\n")
            .replace("\r", "\\r")
            .replace("\t", "\\t")
        + '"';
  }

  /** Notes that the expression should print as the answer. */
  public void expect(String expression, String answer) {
    expressions.add(expression);
    answers.add(answer);
  }

  /** Asks the REPL, because only there does evaluation go on after an error. */
  public void verify(Path folder) throws IOException, InterruptedException {
    String bin = System.getenv("GRAUPEL_REFERENCE_NIX");
    assumeTrue(bin != null, "GRAUPEL_REFERENCE_NIX is not set");
    StringBuilder cases = new StringBuilder("{\n");
    StringBuilder commands = new StringBuilder("cases = import ./cases.nix\n");
    for (int i = 0; i < expressions.size(); i++) {
      cases.append("c%d = %s;\n".formatted(i, expressions.get(i)));
      commands.append(
          "let v = [ %d cases.c%1$d ]; in builtins.deepSeq v (builtins.trace v 0)\n".formatted(i));
    }
    Files.writeString(folder.resolve("cases.nix"), cases + "}", ISO_8859_1);
    ProcessBuilder repl =
        new ProcessBuilder(bin + "/nix", "repl", "--store", "dummy://")
            .directory(folder.toFile())
            .redirectInput(Files.writeString(folder.resolve("in"), commands).toFile())
            .redirectOutput(ProcessBuilder.Redirect.DISCARD)
            .redirectError(folder.resolve("out").toFile());
    repl.environment().put("HOME", folder.toString());
    repl.environment()
        .put(
            "NIX_CONFIG",
            "substituters =\nflake-registry =\n"
                + "experimental-features = nix-command parse-toml-timestamps");
    assertThat(repl.start().waitFor()).isZero();
    String[] printed = new String[expressions.size()];
    for (String line : Files.readString(folder.resolve("out"), ISO_8859_1).split("\n", -1)) {
      if (line.startsWith("trace: [ ")) {
        String[] parts = line.substring(9, line.length() - 2).split(" ", 2);
        // All empty sets are one value, which Nix prints only once.
        printed[Integer.parseInt(parts[0])] = parts[1].replace("\302\253repeated\302\273", "{ }");
      }
    }
    List<String> differences = new ArrayList<>();
    for (int i = 0; i < printed.length && differences.size() < 20; i++) {
      String theirs = printed[i] == null ? REFUSED : printed[i];
      if (!theirs.equals(answers.get(i))) {
        differences.add(
            "%n%s%n  Nix: %s%n  we:  %s".formatted(expressions.get(i), theirs, answers.get(i)));
      }
    }
    assertThat(differences).isEmpty();
  }
}
