package org.graupel.benchmarks;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.function.Function;

/** What the command line asks for. */
record BenchOptions(
    Path project,
    Path corpus,
    Path reference,
    List<BenchmarkCase> rows,
    int runs,
    int warmUpSeconds,
    int scale,
    List<String> jvmOptions) {
  static final String USAGE =
      """
      usage: bin/bench CORPUS NIX_BIN_FOLDER [OPTION...] [WORKLOAD...]
             bin/bench --jmh [JMH_OPTION...] [SUITE...]

      Runs Graupel and the real Nix side by side, checks that they agree, and prints our time
      divided by Nix's. Exits with 1 if a result differs or a figure is above its "must".

        --mode M,...       only these of: plain, graal, graal-gain, tight-heap, kept-heap,
                           fork, fork-beside, fork-growth, two-threads (warm engines under
                           JMH), cold, cold-memory, small-heap, jobs, cached, build,
                           store (commands in bin/compat)
        --runs N           runs of each command, and JMH iterations of three seconds (5)
        --warm-up SECONDS  for each warm row (30)
        --scale N          the size of calls, modules, overlays and strings (1)
        --jvm OPTION       one more option for the warm engines' JVM

      With --jmh it runs the small suites, which need no corpus and no Nix: Parsing, Calls,
      Sets, Strings and Derivations.
      """;

  static BenchOptions parse(Path project, List<String> arguments) throws BenchException {
    Deque<String> rest = new ArrayDeque<>(arguments);
    List<String> words = new ArrayList<>();
    List<String> modes = new ArrayList<>();
    List<String> jvmOptions = new ArrayList<>();
    int runs = 5;
    int warmUp = 30;
    int scale = 1;
    while (!rest.isEmpty()) {
      String word = rest.pop();
      switch (word) {
        case "--mode" -> modes.addAll(List.of(valueOf(word, rest).split(",", -1)));
        case "--runs" -> runs = numberOf(word, rest, 1);
        case "--warm-up" -> warmUp = numberOf(word, rest, 0);
        case "--scale" -> scale = numberOf(word, rest, 1);
        case "--jvm" -> jvmOptions.add(valueOf(word, rest));
        default -> {
          if (word.startsWith("-")) {
            throw new BenchException("unknown option '" + word + "'; try --help");
          }
          words.add(word);
        }
      }
    }
    if (words.size() < 2) {
      throw new BenchException("the corpus and the real Nix's folder are needed\n" + USAGE);
    }
    List<BenchmarkCase> rows = new ArrayList<>(BenchmarkCase.all());
    keep(rows, "mode", modes, row -> row.mode().label());
    keep(rows, "workload", words.subList(2, words.size()), BenchmarkCase::workload);
    return new BenchOptions(
        project,
        corpus(words.get(0), rows),
        folderWith(words.get(1), "nix-instantiate"),
        List.copyOf(rows),
        runs,
        warmUp,
        scale,
        List.copyOf(jvmOptions));
  }

  Path fileOf(BenchmarkCase row) {
    return project.resolve("benchmarks/workloads/" + row.workload() + ".nix");
  }

  private static void keep(
      List<BenchmarkCase> rows,
      String what,
      List<String> wanted,
      Function<BenchmarkCase, String> nameOf)
      throws BenchException {
    List<String> known = rows.stream().map(nameOf).distinct().toList();
    for (String name : wanted) {
      if (!known.contains(name)) {
        throw new BenchException("no row has the " + what + " '" + name + "'; there are " + known);
      }
    }
    rows.removeIf(row -> !wanted.isEmpty() && !wanted.contains(nameOf.apply(row)));
  }

  private static Path corpus(String folder, List<BenchmarkCase> rows) throws BenchException {
    Path corpus = Path.of(folder);
    for (BenchmarkCase row : rows) {
      corpus = folderWith(folder, row.workload().startsWith("nixpkgs/") ? "nixpkgs" : "corepkgs");
    }
    return corpus;
  }

  private static Path folderWith(String folder, String entry) throws BenchException {
    Path path = Path.of(folder).toAbsolutePath().normalize();
    if (!Files.exists(path.resolve(entry))) {
      throw new BenchException("there is no '" + entry + "' in '" + folder + "'");
    }
    return path;
  }

  private static String valueOf(String option, Deque<String> rest) throws BenchException {
    if (rest.isEmpty()) {
      throw new BenchException(option + " needs a value");
    }
    return rest.pop();
  }

  private static int numberOf(String option, Deque<String> rest, int least) throws BenchException {
    String text = valueOf(option, rest);
    if (!text.matches("[0-9]{1,9}") || Integer.parseInt(text) < least) {
      throw new BenchException(
          option + " needs a whole number from " + least + " up, not '" + text + "'");
    }
    return Integer.parseInt(text);
  }
}
