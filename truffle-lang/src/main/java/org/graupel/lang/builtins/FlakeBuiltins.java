package org.graupel.lang.builtins;

import static org.graupel.lang.builtins.Registry.FIRST;

import org.graupel.lang.eval.Session;
import org.graupel.lang.flake.OpenFlake;
import org.graupel.lang.runtime.Values;
import org.graupel.lang.source.NixError;
import org.graupel.lang.value.NixString;
import org.graupel.store.Input;
import org.graupel.store.internal.Fetching;

/** Flakes and their references. The names are there even when the feature is off. */
final class FlakeBuiltins {
  private FlakeBuiltins() {}

  static void register(Registry registry) {
    registry.unary(
        "__parseFlakeRef",
        FIRST,
        a -> InputSets.builder(fetching().parseFlakeRef(Values.text(a)).attributes()).build());
    registry.unary("__flakeRefToString", FIRST, FlakeBuiltins::flakeRefToString);
    registry.unary("__getFlake", FIRST, FlakeBuiltins::getFlake);
  }

  private static Fetching fetching() {
    Session session = Session.current();
    if (!session.settings().features().contains("flakes")) {
      throw NixError.disabledFeature(NixError.Kind.EVALUATION, "flakes");
    }
    return session.downloads().fetching();
  }

  private static NixString flakeRefToString(Object cell) {
    Fetching fetching = fetching();
    Input reference =
        new Input(InputSets.attributes(Values.attrs(cell), "flakeRefToString", false));
    return NixString.of(
        fetching.toUrl(
            fetching
                .check(reference.with("dir", null))
                .with("dir", reference.text("dir").orElse(null))));
  }

  private static Object getFlake(Object cell) {
    Input reference = fetching().parseFlakeRef(Values.text(cell));
    return Values.force(OpenFlake.get(Session.current(), reference));
  }
}
