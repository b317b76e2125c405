package org.graupel.lang.builtins;

import org.graupel.lang.eval.EvalState;
import org.graupel.lang.eval.FlakeResolver;

/** What the language needs from the module that implements flakes. */
public interface FlakeSupport {
  /** Adds {@code getFlake} and its relatives. */
  void register(BuiltinRegistry registry);

  FlakeResolver resolver(EvalState state);
}
