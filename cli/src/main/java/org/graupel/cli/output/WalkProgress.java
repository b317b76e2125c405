package org.graupel.cli.output;

import org.graupel.api.PackageWalk;
import org.graupel.cli.process.Terminal;

/** Counts the results of a walk over packages on the terminal's status line. */
public final class WalkProgress implements AutoCloseable {
  private static final long PAUSE_NANOS = 100_000_000;

  private final Terminal terminal;
  private long drawn = System.nanoTime();
  private int packages;
  private int failures;

  public WalkProgress(Terminal terminal) {
    this.terminal = terminal;
  }

  public void count(PackageWalk.Result<?> result) {
    if (result.error().isPresent()) {
      failures++;
    } else {
      packages++;
    }
    if (terminal.takesStatus() && System.nanoTime() - drawn > PAUSE_NANOS) {
      drawn = System.nanoTime();
      terminal.setStatus(
          "[%d packages, %d failed] %s"
              .formatted(packages, failures, String.join(".", result.attributePath())));
    }
  }

  @Override
  public void close() {
    terminal.setStatus("");
  }
}
