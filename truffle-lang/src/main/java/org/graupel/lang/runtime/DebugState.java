package org.graupel.lang.runtime;

import org.graupel.lang.source.NixError;
import org.jspecify.annotations.Nullable;

/** What a thread keeps while it runs code that was compiled for tools. */
public final class DebugState {
  private final @Nullable Debugger debugger;
  public @Nullable DebugFrame innermost;

  /** How many calls of {@code tryEval} are running. */
  public int tries;

  /** An error is reported where it arises, and not again as it unwinds. */
  private @Nullable NixError reported;

  private boolean stepping;
  private boolean suspended;

  DebugState(@Nullable Debugger debugger) {
    this.debugger = debugger;
  }

  public void atStatement() {
    if (stepping) {
      suspend(Debugger.Reason.STEP, null);
    }
  }

  @SuppressWarnings("ReferenceEquality") // An error is its identity.
  public void atError(NixError error) {
    if (!suspended && error != reported && error.kind() != NixError.Kind.CANCELLED) {
      reported = error;
      suspend(
          tries > 0 && error.isCatchable() ? Debugger.Reason.ERROR_IN_TRY : Debugger.Reason.ERROR,
          error);
    }
  }

  /** What the debugger itself evaluates does not stop again. */
  public void suspend(Debugger.Reason reason, @Nullable NixError error) {
    if (debugger != null && innermost != null && !suspended) {
      suspended = true;
      try {
        stepping = debugger.suspend(reason, error, innermost);
      } finally {
        suspended = false;
      }
    }
  }
}
