package org.graupel.lang.runtime;

import org.graupel.lang.source.NixError;
import org.jspecify.annotations.Nullable;

/** Is told where evaluation could stop, on the evaluating thread, which waits for it. */
public interface Debugger {
  enum Reason {
    ERROR,
    ERROR_IN_TRY,
    BREAK,
    TRACE,
    WARNING,
    STEP
  }

  /** Returns whether it is to be told of the next statement too. */
  boolean suspend(Reason reason, @Nullable NixError error, DebugFrame innermost);
}
