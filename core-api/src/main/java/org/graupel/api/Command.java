package org.graupel.api;

import org.graupel.runtime.shell.StoreProcessLauncher;

/**
 * A program that is ready to run with store paths visible at the store's logical directory. Get one
 * from {@link Graupel#command}, and close it once the program has ended. Not thread-safe.
 */
public final class Command implements AutoCloseable {
  private final StoreProcessLauncher launcher;

  Command(StoreProcessLauncher launcher) {
    this.launcher = launcher;
  }

  /**
   * The process to start. Set its directory, environment and streams as usual, but do not change
   * its command line.
   */
  public ProcessBuilder processBuilder() {
    return launcher.processBuilder();
  }

  /**
   * Whether the program may keep running after this object is closed and the JVM exits. That is so
   * if the store is on disk.
   */
  public boolean isIndependent() {
    return !launcher.hasCopies();
  }

  /** Deletes the temporary copies of store paths that were made for the program, if any. */
  @Override
  public void close() {
    launcher.close();
  }
}
