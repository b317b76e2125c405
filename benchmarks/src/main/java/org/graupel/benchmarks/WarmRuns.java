package org.graupel.benchmarks;

import static java.util.Objects.requireNonNull;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.graupel.store.Bytes;
import org.openjdk.jmh.results.RunResult;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.ChainedOptionsBuilder;
import org.openjdk.jmh.runner.options.Options;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.TimeValue;

/** Has JMH measure a row in a JVM of its own. */
final class WarmRuns {
  /** What the manual advises: an evaluation's values then mostly die before they are copied. */
  private static final List<String> COLLECTOR =
      List.of("-XX:+UseParallelGC", "-Xms2g", "-Xmn1500m");

  private final BenchOptions plan;
  private final Path scratch;
  private final StoreWorkloads stores;

  WarmRuns(BenchOptions plan, Path scratch, StoreWorkloads stores) {
    this.stores = stores;
    this.plan = plan;
    this.scratch = scratch;
  }

  Measurement run(BenchmarkCase row, Bytes answer) throws IOException, BenchException {
    Path logs = Files.createDirectories(plan.project().resolve("benchmarks/target/jmh"));
    Path log = logs.resolve(row.mode().label() + "-" + row.workload().replace('/', '-') + ".log");
    Options options =
        benchmark(row, answer)
            .mode(org.openjdk.jmh.annotations.Mode.AverageTime)
            .timeUnit(TimeUnit.MILLISECONDS)
            .forks(1)
            .jvmArgs(jvmOptions(row.mode()).toArray(String[]::new))
            .warmupIterations(Math.min(plan.warmUpSeconds(), 1))
            .warmupTime(TimeValue.seconds(plan.warmUpSeconds()))
            .measurementIterations(plan.runs())
            .measurementTime(TimeValue.seconds(1))
            .addProfiler(PeakMemory.class)
            .shouldFailOnError(true)
            .output(log.toString())
            .build();
    try {
      RunResult result = new Runner(options).runSingle();
      return new Measurement(
          result.getPrimaryResult().getStatistics().getPercentile(50) / 1000,
          requireNonNull(result.getSecondaryResults().get(PeakMemory.LABEL)).getScore());
    } catch (RunnerException e) {
      throw new BenchException("JMH failed; see " + log);
    }
  }

  private ChainedOptionsBuilder benchmark(BenchmarkCase row, Bytes answer) throws IOException {
    ChainedOptionsBuilder builder = new OptionsBuilder();
    if (row.usesStore()) {
      stores.served().parameters().forEach(builder::param);
      return builder
          .include(WarmSubstitution.class.getName())
          .param("root", scratch.resolve("store").toString());
    }
    return builder
        .include(WarmEvaluation.class.getName())
        .param("workload", plan.fileOf(row).toString())
        .param("corpus", plan.corpus().toString())
        .param("answer", Files.write(scratch.resolve("answer"), answer.toByteArray()).toString())
        .param("scale", Integer.toString(plan.scale()))
        .param("graal", Boolean.toString(row.mode() == Mode.GRAAL));
  }

  private List<String> jvmOptions(Mode mode) {
    List<String> options =
        new ArrayList<>(
            List.of("--enable-native-access=ALL-UNNAMED", "--sun-misc-unsafe-memory-access=allow"));
    if (plan.jvmOptions().stream().noneMatch(option -> option.matches("-XX:\\+Use\\w+GC"))) {
      options.addAll(COLLECTOR);
    }
    if (mode == Mode.GRAAL) {
      List<String> truffle =
          Arrays.stream(System.getProperty("java.class.path").split(File.pathSeparator))
              .filter(jar -> new File(jar).getName().startsWith("org.graalvm."))
              .toList();
      options.addAll(
          List.of(
              "-XX:+UnlockExperimentalVMOptions",
              "-XX:+EnableJVMCI",
              "--module-path=" + String.join(File.pathSeparator, truffle),
              "--add-modules=ALL-MODULE-PATH",
              "--upgrade-module-path=" + plan.project().resolve("benchmarks/target/lib/graal"),
              "--enable-native-access=org.graalvm.truffle"));
    }
    options.addAll(plan.jvmOptions());
    return options;
  }
}
