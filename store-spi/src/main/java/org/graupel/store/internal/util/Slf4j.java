package org.graupel.store.internal.util;

/** Keeps SLF4J, which some of our libraries log through, off the host's standard error. */
public final class Slf4j {
  private static final String VERBOSITY = "slf4j.internal.verbosity";

  private Slf4j() {}

  /**
   * Call this before a library's first use. SLF4J prints a warning if the application has no
   * logging back end, unless a property is set when it starts. A host that logs has started it
   * already, and is not affected.
   */
  public static synchronized void startQuietly() {
    if (System.getProperty(VERBOSITY) == null) {
      System.setProperty(VERBOSITY, "ERROR");
      try {
        Class.forName("org.slf4j.helpers.Reporter", true, Slf4j.class.getClassLoader());
      } catch (ClassNotFoundException e) {
        // Without SLF4J there is nothing to silence.
      } finally {
        System.clearProperty(VERBOSITY);
      }
    }
  }
}
