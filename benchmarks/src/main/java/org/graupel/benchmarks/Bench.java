package org.graupel.benchmarks;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;
import org.graupel.store.Bytes;

/** Measures the rows one by one, and prints the table. */
final class Bench {
  /** The two sides of a row, and the figure that its targets are for. */
  record Figures(Measurement theirs, Measurement ours, double ratio) {
    Figures(Measurement theirs, Measurement ours) {
      this(theirs, ours, ours.seconds() / theirs.seconds());
    }
  }

  private final BenchOptions options;
  private final ProcessRunner commands;
  private final WarmRuns warmRuns;
  private final Map<BenchmarkCase, Figures> measured = new HashMap<>();

  Bench(BenchOptions options, Path scratch) {
    this.options = options;
    StoreWorkloads stores = new StoreWorkloads(scratch);
    this.commands = new ProcessRunner(options, scratch, stores);
    this.warmRuns = new WarmRuns(options, scratch, stores);
  }

  /** Takes the project's root and a scratch folder, then the user's arguments. */
  static void main(String[] args) throws IOException, InterruptedException {
    List<String> arguments = List.of(args).subList(2, args.length);
    if (arguments.contains("--help")) {
      System.out.print(BenchOptions.USAGE);
      return;
    }
    try {
      Bench bench = new Bench(BenchOptions.parse(Path.of(args[0]), arguments), Path.of(args[1]));
      System.exit(bench.printTable() ? 0 : 1);
    } catch (BenchException e) {
      System.err.println("error: " + e.getMessage());
      System.exit(2);
    }
  }

  private boolean printTable() throws IOException, InterruptedException {
    print("mode", "workload", "Nix s", "ours s", "figure", "must", "aim", "Nix MB", "ours MB", "");
    int held = 0;
    for (BenchmarkCase row : options.rows()) {
      try {
        Figures figures = measure(row);
        print(row, figures);
        held += figures.ratio() <= row.must() ? 1 : 0;
      } catch (BenchException e) {
        print(
            row.mode().label(),
            row.workload(),
            "",
            "",
            "",
            "",
            "",
            "",
            "",
            "failed: " + e.getMessage());
      }
    }
    System.out.println(held + " of " + options.rows().size() + " hold");
    return held == options.rows().size();
  }

  /** Some rows are another figure of the same runs. */
  private Figures measure(BenchmarkCase row)
      throws IOException, InterruptedException, BenchException {
    Figures runs =
        runOnce(
            row.in(
                switch (row.mode()) {
                  case GRAAL_GAIN -> Mode.GRAAL;
                  case KEPT_HEAP -> Mode.PLAIN;
                  case FORK_GROWTH -> Mode.FORK;
                  case COLD_MEMORY -> Mode.COLD;
                  default -> row.mode();
                }));
    Measurement ours = runs.ours();
    return new Figures(
        runs.theirs(),
        ours,
        switch (row.mode()) {
          // The two run minutes apart, so each is first taken relative to Nix.
          case GRAAL_GAIN -> runs.ratio() / runOnce(row.in(Mode.PLAIN)).ratio();
          case TWO_THREADS -> ours.overOneThread();
          case KEPT_HEAP, FORK_GROWTH -> ours.keptMegabytes();
          case COLD_MEMORY -> ours.megabytes() / runs.theirs().megabytes();
          default -> runs.ratio();
        });
  }

  private Figures runOnce(BenchmarkCase row)
      throws IOException, InterruptedException, BenchException {
    Figures figures = measured.get(row);
    if (figures == null) {
      figures = run(row);
      measured.put(row, figures);
    }
    return figures;
  }

  /** The sides take turns, so that a change in the machine's speed meets both. */
  private Figures run(BenchmarkCase row) throws IOException, InterruptedException, BenchException {
    if (row.mode() == Mode.JOBS) {
      return runJobs(row);
    }
    // Unmeasured first runs fill the page cache and the result cache, and build bin/graupel.
    Bytes answer = commands.run(options.reference(), row).output();
    boolean warm = row.mode().isWarm();
    if (!warm) {
      runOurCommand(row, answer);
    }
    List<Measurement> theirs = new ArrayList<>();
    List<Measurement> ours = new ArrayList<>();
    for (int run = 0; run < options.runs(); run++) {
      theirs.add(commands.run(options.reference(), row).cost());
      if (!warm) {
        ours.add(runOurCommand(row, answer));
      } else if (run == options.runs() / 2) {
        ours.add(warmRuns.run(row, answer));
      }
    }
    return new Figures(Measurement.typical(theirs), Measurement.typical(ours));
  }

  /** Each side takes minutes, and runs once. Both must name the same derivations. */
  private Figures runJobs(BenchmarkCase row)
      throws IOException, InterruptedException, BenchException {
    StoreWorkloads.run(
        options.project().resolve("bin/graupel").toString(),
        "eval",
        "--store",
        "dummy://",
        "--raw",
        "--expr",
        "\"\"");
    ProcessRunner.Run theirs = commands.run(options.reference(), row.in(Mode.COLD));
    ProcessRunner.Run ours = commands.run(options.project().resolve("bin/compat"), row);
    if (!found(theirs, "= \"([^\"]+\\.drv)\";").equals(found(ours, "\"drvPath\":\"([^\"]+)\""))) {
      throw new BenchException("the derivations differ from the real Nix's");
    }
    return new Figures(theirs.cost(), ours.cost());
  }

  private static List<String> found(ProcessRunner.Run run, String regex) {
    return Pattern.compile(regex)
        .matcher(run.output().toText())
        .results()
        .map(match -> match.group(1))
        .toList();
  }

  private Measurement runOurCommand(BenchmarkCase row, Bytes answer)
      throws IOException, InterruptedException, BenchException {
    ProcessRunner.Run run = commands.run(options.project().resolve("bin/compat"), row);
    if (!run.output().equals(answer)) {
      throw new BenchException("the result differs from the real Nix's");
    }
    return run.cost();
  }

  private static void print(BenchmarkCase row, Figures figures) {
    print(
        row.mode().label(),
        row.workload(),
        number(figures.theirs().seconds(), 3),
        number(figures.ours().seconds(), figures.ours().seconds() < 0.01 ? 5 : 3),
        number(figures.ratio(), figures.ratio() < 0.01 ? 5 : 3),
        number(row.must(), row.must() < 0.01 ? 3 : 2),
        number(row.aim(), 2),
        number(figures.theirs().megabytes(), 0),
        number(figures.ours().megabytes(), 0),
        figures.ratio() <= row.must() ? "" : "missed");
  }

  private static void print(String... cells) {
    System.out.println(
        "%-12s%-21s%8s%8s%8s%6s%6s%8s%8s  %s".formatted((Object[]) cells).stripTrailing());
  }

  private static String number(double value, int decimals) {
    return Double.isInfinite(value)
        ? "-"
        : String.format(Locale.ROOT, "%." + decimals + "f", value);
  }
}
