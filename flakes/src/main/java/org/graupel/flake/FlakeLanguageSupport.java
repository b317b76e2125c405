package org.graupel.flake;

import org.graupel.lang.builtins.BuiltinRegistry;
import org.graupel.lang.builtins.FlakeSupport;
import org.graupel.lang.eval.EvalState;
import org.graupel.lang.eval.FlakeResolver;

/** Plugs flakes into the language. */
public record FlakeLanguageSupport() implements FlakeSupport {
  @Override
  public void register(BuiltinRegistry registry) {
    FlakeBuiltins.register(registry);
  }

  @Override
  public FlakeResolver resolver(EvalState state) {
    return FlakeRegistries.of(state);
  }
}
