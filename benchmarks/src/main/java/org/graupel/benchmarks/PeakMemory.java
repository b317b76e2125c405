package org.graupel.benchmarks;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.management.ManagementFactory;
import java.lang.management.MemoryMXBean;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.openjdk.jmh.infra.BenchmarkParams;
import org.openjdk.jmh.infra.IterationParams;
import org.openjdk.jmh.profile.InternalProfiler;
import org.openjdk.jmh.results.AggregationPolicy;
import org.openjdk.jmh.results.IterationResult;
import org.openjdk.jmh.results.ScalarResult;

/** Reports the memory of the JVM that JMH has forked: its peak, and the heap that it keeps. */
public final class PeakMemory implements InternalProfiler {
  static final String PEAK = "peak-memory";
  static final String KEPT = "kept-heap";

  @Override
  public String getDescription() {
    return "peak resident memory and kept heap";
  }

  @Override
  public void beforeIteration(BenchmarkParams benchmark, IterationParams iteration) {}

  @Override
  public List<ScalarResult> afterIteration(
      BenchmarkParams benchmark, IterationParams iteration, IterationResult result) {
    try {
      double peak =
          Files.readAllLines(Path.of("/proc/self/status")).stream()
              .filter(line -> line.startsWith("VmHWM:"))
              .mapToDouble(line -> Double.parseDouble(line.replaceAll("[^0-9]", "")) / 1024)
              .sum();
      double kept = Long.getLong(KEPT, 0) / 1048576.0;
      return List.of(
          new ScalarResult(PEAK, peak, "MB", AggregationPolicy.MAX),
          new ScalarResult(KEPT, kept, "MB", AggregationPolicy.MAX));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** The bytes in use after a collection. Call it only after the last timed operation. */
  static long liveHeap() {
    MemoryMXBean memory = ManagementFactory.getMemoryMXBean();
    memory.gc();
    return memory.getHeapMemoryUsage().getUsed();
  }

  /** JMH gives a benchmark no other way to a profiler. */
  static void noteKeptHeap(long bytes) {
    System.setProperty(KEPT, Long.toString(bytes));
  }
}
