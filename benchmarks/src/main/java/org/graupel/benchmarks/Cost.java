package org.graupel.benchmarks;

import java.util.List;

/** What a piece of work took: wall time, and the peak resident memory of its process. */
record Cost(double seconds, double megabytes) {
  /** The median time and the largest memory. */
  static Cost typical(List<Cost> runs) {
    double[] times = runs.stream().mapToDouble(Cost::seconds).sorted().toArray();
    return new Cost(
        (times[(times.length - 1) / 2] + times[times.length / 2]) / 2,
        runs.stream().mapToDouble(Cost::megabytes).max().orElseThrow());
  }
}
