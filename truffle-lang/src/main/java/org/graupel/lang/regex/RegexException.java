package org.graupel.lang.regex;

/** A pattern that is refused, or a match that needs too much memory. The message is the cause. */
public final class RegexException extends RuntimeException {
  private final boolean limitExceeded;

  private RegexException(String message, boolean limitExceeded) {
    super(message);
    this.limitExceeded = limitExceeded;
  }

  static RegexException syntax(String cause, int offset) {
    return new RegexException(cause + " at byte " + (offset + 1), false);
  }

  static RegexException limit(String cause) {
    return new RegexException(cause, true);
  }

  /** Whether Nix says "memory limit exceeded by" rather than "invalid" regular expression. */
  public boolean limitExceeded() {
    return limitExceeded;
  }
}
