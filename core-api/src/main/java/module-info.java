import org.jspecify.annotations.NullMarked;

/**
 * Evaluates Nix code and builds its derivations in this process. Start at {@link
 * org.graupel.api.Graupel}.
 */
@NullMarked
module org.graupel.api {
  requires java.management;
  requires static transitive org.jspecify;
  requires transitive org.graupel.store;
  requires static com.fasterxml.jackson.databind;
  requires static tools.jackson.core;
  requires com.google.common;
  requires org.graupel.fetchers;
  requires org.graupel.flake;
  requires org.graupel.lang;
  requires org.graupel.runtime;
  requires org.graupel.store.local;
  requires org.graupel.store.overlay;

  exports org.graupel.api;

  provides org.graupel.lang.truffle.PolyglotServices with
      org.graupel.api.internal.DefaultPolyglotServices;
}
