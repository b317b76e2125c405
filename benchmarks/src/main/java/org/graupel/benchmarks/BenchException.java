package org.graupel.benchmarks;

/** A reason why there is no figure, in words for the user. */
final class BenchException extends Exception {
  BenchException(String message) {
    super(message);
  }
}
