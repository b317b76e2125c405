package org.graupel.benchmarks;

import java.util.List;

/**
 * What a piece of work took.
 *
 * @param megabytes the peak resident memory of its process
 * @param keptMegabytes the heap that a warm engine holds afterwards; 0 for a command
 * @param overOneThread the time on two threads over that on one; 1 where they are not compared
 */
record Measurement(double seconds, double megabytes, double keptMegabytes, double overOneThread) {
  /** The median time and the largest memory. */
  static Measurement typical(List<Measurement> runs) {
    double[] times = runs.stream().mapToDouble(Measurement::seconds).sorted().toArray();
    return new Measurement(
        (times[(times.length - 1) / 2] + times[times.length / 2]) / 2,
        runs.stream().mapToDouble(Measurement::megabytes).max().orElseThrow(),
        runs.stream().mapToDouble(Measurement::keptMegabytes).max().orElseThrow(),
        runs.stream().mapToDouble(Measurement::overOneThread).max().orElseThrow());
  }
}
