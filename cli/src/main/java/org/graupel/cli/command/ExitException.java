package org.graupel.cli.command;

/** Ends a command with a status, when all has been said. */
public final class ExitException extends RuntimeException {
  private final int status;

  public ExitException(int status) {
    this.status = status;
  }

  int status() {
    return status;
  }
}
