package org.graupel.lang.io;

import org.graupel.store.Bytes;

/** Something that an evaluation tells its user on the side. */
public record Diagnostic(Kind kind, Bytes text) {
  /** Who speaks. */
  public enum Kind {
    /** {@code builtins.trace}. */
    TRACE,
    /** {@code builtins.warn}. */
    EVALUATION_WARNING,
    /** The evaluator itself. */
    WARNING
  }
}
