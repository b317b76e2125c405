package org.graupel.cli.command;

/** Ends a command with an exit status. Any message has been printed already. */
public final class ExitException extends RuntimeException {
  private final int status;

  public ExitException(int status) {
    this.status = status;
  }

  int status() {
    return status;
  }
}
