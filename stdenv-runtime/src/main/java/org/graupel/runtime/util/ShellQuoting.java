package org.graupel.runtime.util;

/** Quotes text for a POSIX shell. */
public final class ShellQuoting {
  private ShellQuoting() {}

  public static String quote(String text) {
    return "'" + text.replace("'", "'\\''") + "'";
  }
}
