package org.graupel.cli.args;

import org.graupel.cli.process.CommandException;

/** A command line is wrong, so its user is pointed to the help. */
public final class UsageException extends CommandException {
  public UsageException(String message) {
    super(message);
  }
}
