package org.graupel.cli;

/** Ends a command with a status, when all has been said. */
final class Exit extends RuntimeException {
  private final int status;

  Exit(int status) {
    this.status = status;
  }

  int status() {
    return status;
  }
}
