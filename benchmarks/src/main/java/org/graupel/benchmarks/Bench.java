package org.graupel.benchmarks;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.graupel.store.Bytes;

/** Measures the rows one by one, and prints the table. */
final class Bench {
  /** The two sides of a row. */
  record Figures(Measurement theirs, Measurement ours) {
    double ratio() {
      return ours.seconds() / theirs.seconds();
    }
  }

  private final BenchOptions plan;
  private final ProcessRunner commands;
  private final WarmRuns warmRuns;

  Bench(BenchOptions plan, Path scratch) {
    this.plan = plan;
    StoreWorkloads stores = new StoreWorkloads(scratch);
    this.commands = new ProcessRunner(plan, scratch, stores);
    this.warmRuns = new WarmRuns(plan, scratch, stores);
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
    print("mode", "workload", "Nix s", "ours s", "ratio", "must", "aim", "Nix MB", "ours MB", "");
    int held = 0;
    for (BenchmarkCase row : plan.rows()) {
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
    System.out.println(held + " of " + plan.rows().size() + " hold");
    return held == plan.rows().size();
  }

  /** The sides take turns, so that a change in the machine's speed meets both. */
  Figures measure(BenchmarkCase row) throws IOException, InterruptedException, BenchException {
    // Unmeasured first runs fill the page cache and the result cache, and build bin/graupel.
    Bytes answer = commands.run(plan.reference(), row).output();
    boolean warm = row.mode().isWarm();
    if (!warm) {
      runOurCommand(row, answer);
    }
    List<Measurement> theirs = new ArrayList<>();
    List<Measurement> ours = new ArrayList<>();
    for (int run = 0; run < plan.runs(); run++) {
      theirs.add(commands.run(plan.reference(), row).cost());
      if (!warm) {
        ours.add(runOurCommand(row, answer));
      } else if (run == plan.runs() / 2) {
        ours.add(warmRuns.run(row, answer));
      }
    }
    return new Figures(Measurement.typical(theirs), Measurement.typical(ours));
  }

  private Measurement runOurCommand(BenchmarkCase row, Bytes answer)
      throws IOException, InterruptedException, BenchException {
    ProcessRunner.Run run = commands.run(plan.project().resolve("bin/compat"), row);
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
        number(figures.ours().seconds(), 3),
        number(figures.ratio(), 3),
        number(row.must(), 2),
        number(row.aim(), 2),
        number(figures.theirs().megabytes(), 0),
        number(figures.ours().megabytes(), 0),
        figures.ratio() <= row.must() ? "" : "too slow");
  }

  private static void print(String... cells) {
    System.out.println(
        "%-11s%-21s%8s%8s%8s%6s%6s%8s%8s  %s".formatted((Object[]) cells).stripTrailing());
  }

  private static String number(double value, int decimals) {
    return Double.isInfinite(value)
        ? "-"
        : String.format(Locale.ROOT, "%." + decimals + "f", value);
  }
}
