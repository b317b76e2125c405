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

  private final BenchOptions settings;
  private final Path scratch;
  private final StoreWorkloads stores;

  WarmRuns(BenchOptions settings, Path scratch, StoreWorkloads stores) {
    this.stores = stores;
    this.settings = settings;
    this.scratch = scratch;
  }

  Measurement run(BenchmarkCase row, Bytes answer)
      throws IOException, InterruptedException, BenchException {
    Path logs = Files.createDirectories(settings.project().resolve("benchmarks/target/jmh"));
    Path log = logs.resolve(row.mode().label() + "-" + row.workload().replace('/', '-') + ".log");
    Options options =
        benchmark(row, answer)
            .mode(org.openjdk.jmh.annotations.Mode.AverageTime)
            .timeUnit(TimeUnit.MILLISECONDS)
            .forks(1)
            .jvmArgs(jvmOptions(row.mode()).toArray(String[]::new))
            .warmupIterations(Math.min(settings.warmUpSeconds(), 1))
            .warmupTime(TimeValue.seconds(warmUpSeconds(row)))
            .measurementIterations(settings.runs())
            .measurementTime(TimeValue.seconds(row.mode() == Mode.TWO_THREADS ? 12 : 3))
            .addProfiler(PeakMemory.class)
            .shouldFailOnError(true)
            .output(log.toString())
            .build();
    try {
      RunResult result = new Runner(options).runSingle();
      // The mean, since a median would leave out the collections that only some operations meet.
      double seconds = result.getPrimaryResult().getScore() / 1000;
      double overOneThread = 1;
      if (row.mode() == Mode.TWO_THREADS) {
        overOneThread = score(result, "twoThreads") / score(result, "oneThread");
        // An operation has both sides.
        seconds *= overOneThread / (1 + overOneThread);
      }
      return new Measurement(
          seconds, score(result, PeakMemory.PEAK), score(result, PeakMemory.KEPT), overOneThread);
    } catch (RunnerException e) {
      throw new BenchException("JMH failed; see " + log);
    }
  }

  private static double score(RunResult result, String name) {
    return requireNonNull(result.getSecondaryResults().get(name)).getScore();
  }

  /** Beside two busy threads, the JVM's compilers get little time. */
  private long warmUpSeconds(BenchmarkCase row) {
    return settings.warmUpSeconds() * (row.mode() == Mode.TWO_THREADS ? 2L : 1);
  }

  private ChainedOptionsBuilder benchmark(BenchmarkCase row, Bytes answer)
      throws IOException, InterruptedException, BenchException {
    ChainedOptionsBuilder builder = new OptionsBuilder();
    if (row.usesStore()) {
      stores.served().parameters().forEach(builder::param);
      return builder
          .include(WarmSubstitution.class.getName())
          .param("root", scratch.resolve("store").toString());
    }
    builder
        .param("corpus", settings.corpus().toString())
        .param("answer", Files.write(scratch.resolve("answer"), answer.toByteArray()).toString());
    if (row.mode() == Mode.FORK || row.mode() == Mode.FORK_BESIDE) {
      return builder
          .include(WarmRequests.class.getName())
          .param("runaway", Boolean.toString(row.mode() == Mode.FORK_BESIDE));
    }
    return builder
        .include(
            WarmEvaluation.class.getName()
                + (row.mode() == Mode.TWO_THREADS ? ".compareThreads" : ".evaluate"))
        .param("workload", settings.fileOf(row).toString())
        .param("scale", Integer.toString(settings.scale()))
        .param("graal", Boolean.toString(row.mode() == Mode.GRAAL));
  }

  private List<String> jvmOptions(Mode mode) {
    List<String> options =
        new ArrayList<>(
            List.of("--enable-native-access=ALL-UNNAMED", "--sun-misc-unsafe-memory-access=allow"));
    options.addAll(
        switch (mode) {
          case TIGHT_HEAP -> List.of("-Xmx384m");
          // Fresh memory is slow to touch, which would fall on whichever side came first.
          case TWO_THREADS ->
              List.of(
                  "-XX:+UseParallelGC",
                  "-Xms8g",
                  "-Xmx8g",
                  "-Xmn7g",
                  "-XX:SurvivorRatio=20",
                  "-XX:+AlwaysPreTouch");
          default -> List.of("-Xmx1g");
        });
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
              "--upgrade-module-path=" + settings.project().resolve("benchmarks/target/lib/graal"),
              "--enable-native-access=org.graalvm.truffle"));
    }
    options.addAll(settings.jvmOptions());
    return options;
  }
}
