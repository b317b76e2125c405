package org.graupel.benchmarks;

import java.util.List;

/**
 * What a piece of work took.
 *
 * @param megabytes the peak resident memory of its process
 * @param keptMegabytes the heap that a warm engine holds afterwards; 0 for a command
 */
record Measurement(double seconds, double megabytes, double keptMegabytes) {
  /** The median time and the largest memory. */
  static Measurement typical(List<Measurement> runs) {
    double[] times = runs.stream().mapToDouble(Measurement::seconds).sorted().toArray();
    return new Measurement(
        (times[(times.length - 1) / 2] + times[times.length / 2]) / 2,
        runs.stream().mapToDouble(Measurement::megabytes).max().orElseThrow(),
        runs.stream().mapToDouble(Measurement::keptMegabytes).max().orElseThrow());
  }
}
