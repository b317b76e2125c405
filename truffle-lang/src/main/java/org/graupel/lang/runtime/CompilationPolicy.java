package org.graupel.lang.runtime;

import com.oracle.truffle.api.TruffleLanguage;
import org.jspecify.annotations.Nullable;

/** An engine's policy on call targets. */
public interface CompilationPolicy {
  /** The threshold where nothing compiles, and call targets would only cost. */
  int NEVER = -1;

  /** How often a body runs before it gets a call target; 0 gives every body one. */
  int threshold();

  /** The language that roots belong to. The first call starts Truffle; until it is up, null. */
  @Nullable TruffleLanguage<?> language();

  /** Enters Truffle on this thread, once {@link #language} is there. The result leaves it again. */
  Runnable enter();

  TruffleSources sources();

  /** Whether sources are compiled for tools, with a call target for every function and thunk. */
  boolean isInspecting();

  @Nullable Debugger debugger();
}
