package org.graupel.lang.format;

/** Text that is refused. The message names the cause and the place. */
public final class FormatException extends RuntimeException {
  public FormatException(String message) {
    super(message);
  }
}
