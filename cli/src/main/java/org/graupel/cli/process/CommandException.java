package org.graupel.cli.process;

/** A command has failed. The message is shown to the user, without a stack trace. */
public class CommandException extends RuntimeException {
  public CommandException(String message) {
    super(message);
  }

  public CommandException(String message, Throwable cause) {
    super(message, cause);
  }
}
