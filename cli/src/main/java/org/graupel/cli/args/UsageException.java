package org.graupel.cli.args;

import org.graupel.cli.process.CommandException;

/** The command line is malformed. The error message is followed by a pointer to {@code --help}. */
public final class UsageException extends CommandException {
  public UsageException(String message) {
    super(message);
  }
}
