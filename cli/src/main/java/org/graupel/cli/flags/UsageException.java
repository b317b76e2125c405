package org.graupel.cli.flags;

import org.graupel.cli.host.CommandException;

/** A command line is wrong, so its user is pointed to the help. */
public final class UsageException extends CommandException {
  public UsageException(String message) {
    super(message);
  }
}
