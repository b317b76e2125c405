import org.jspecify.annotations.NullMarked;

/** Measures Graupel beside the real Nix. JMH runs it from the class path. */
@NullMarked
module org.graupel.benchmarks {
  requires java.management;
  requires jdk.httpserver;
  requires jmh.core;
  requires org.graupel.api;
}
