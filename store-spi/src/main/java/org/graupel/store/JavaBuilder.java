package org.graupel.store;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Optional;

/**
 * A builder that runs in this process, unconfined, on any operating system. Its outputs are scanned
 * and checked like any other's. Implementations are thread-safe, and stop when interrupted.
 */
@FunctionalInterface
public interface JavaBuilder {
  /**
   * Creates every output. It runs on a thread of its own. Any exception fails the build, with its
   * message.
   *
   * @throws IOException if reading an input or writing an output fails
   * @throws InterruptedException if the build is cancelled or times out
   */
  void build(Job job) throws IOException, InterruptedException;

  /** One build, usable until {@link #build} returns. Thread-safe. */
  interface Job {
    /** The derivation to build. */
    Derivation derivation();

    /** The logical directory of the store that it is built in. */
    StoreDirectory directory();

    /** An attribute of the derivation, with the outputs' paths in place of their placeholders. */
    Optional<String> attribute(String name);

    /**
     * Where to read a file of the inputs, given its logical path. Links are followed.
     *
     * @throws java.nio.file.NoSuchFileException unless it is in the closure of the inputs
     */
    Path input(String logicalPath) throws IOException;

    /** Where to create an output, as a file, folder or link. It may be on any file system. */
    Path output(String name);

    /** Adds a line to the build's log. */
    void log(String line);
  }
}
