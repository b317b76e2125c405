package org.graupel.flake;

import static org.graupel.lang.builtins.BuiltinRegistry.FIRST;

import org.graupel.lang.builtins.BuiltinRegistry;
import org.graupel.lang.builtins.InputAttrs;
import org.graupel.lang.eval.EvalState;
import org.graupel.lang.runtime.Values;
import org.graupel.lang.source.NixError;
import org.graupel.lang.value.NixAttrs;
import org.graupel.lang.value.NixString;
import org.graupel.store.Input;
import org.graupel.store.internal.spi.FetcherService;

/**
 * The builtins for flakes and flake references. They exist even when the feature is off, and then
 * fail when called.
 */
record FlakeBuiltins(EvalState state) {
  static void register(BuiltinRegistry registry) {
    BuiltinRegistry.Group<FlakeBuiltins> group =
        registry.group(FlakeBuiltins.class, FlakeBuiltins::new);
    group.unary("__parseFlakeRef", FIRST, FlakeBuiltins::parseFlakeRef);
    group.unary("__flakeRefToString", FIRST, FlakeBuiltins::flakeRefToString);
    group.unary("__getFlake", FIRST, FlakeBuiltins::getFlake);
  }

  private FetcherService fetching() {
    if (!state.settings().features().contains("flakes")) {
      throw NixError.disabledFeature(NixError.Kind.EVALUATION, "flakes");
    }
    return state.fetchGateway().fetching();
  }

  private NixAttrs parseFlakeRef(Object cell) {
    return InputAttrs.of(state)
        .builder(fetching().parseFlakeRef(Values.text(cell)).attributes())
        .build();
  }

  private NixString flakeRefToString(Object cell) {
    FetcherService fetching = fetching();
    Input reference =
        new Input(InputAttrs.of(state).attributes(Values.attrs(cell), "flakeRefToString", false));
    return NixString.of(
        fetching.toUrl(
            fetching
                .check(reference.with("dir", null))
                .with("dir", reference.text("dir").orElse(null))));
  }

  private Object getFlake(Object cell) {
    Input reference = fetching().parseFlakeRef(Values.text(cell));
    return Values.force(UnlockedFlake.get(state, reference));
  }
}
