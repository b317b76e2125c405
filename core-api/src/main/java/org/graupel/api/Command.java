package org.graupel.api;

import org.graupel.runtime.shell.StoreProcessLauncher;

/**
 * A program that is ready to run on store paths. Close it once the program has ended. Not
 * thread-safe.
 */
public final class Command implements AutoCloseable {
  private final StoreProcessLauncher launcher;

  Command(StoreProcessLauncher launcher) {
    this.launcher = launcher;
  }

  /** Set its folder, variables and streams as usual, but leave its command as it is. */
  public ProcessBuilder processBuilder() {
    return launcher.processBuilder();
  }

  /** Whether the program may outlive this command and this JVM, which holds for a store on disk. */
  public boolean isIndependent() {
    return !launcher.hasCopies();
  }

  @Override
  public void close() {
    launcher.close();
  }
}
