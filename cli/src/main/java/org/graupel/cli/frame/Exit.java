package org.graupel.cli.frame;

/** Ends a command with a status, when all has been said. */
public final class Exit extends RuntimeException {
  private final int status;

  public Exit(int status) {
    this.status = status;
  }

  int status() {
    return status;
  }
}
