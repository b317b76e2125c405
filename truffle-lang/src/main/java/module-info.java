import org.jspecify.annotations.NullMarked;

/** The Nix language on Truffle. */
@NullMarked
module org.graupel.lang {
  requires static transitive org.jspecify;
  requires transitive org.graupel.store;
  requires transitive org.graalvm.truffle;
  requires org.graalvm.polyglot;
  requires jdk.management;

  exports org.graupel.lang.builtins to
      org.graupel.api,
      org.graupel.flake;
  exports org.graupel.lang.cache to
      org.graupel.api,
      org.graupel.flake;
  exports org.graupel.lang.eval to
      org.graupel.api,
      org.graupel.flake;
  exports org.graupel.lang.format to
      org.graupel.api,
      org.graupel.flake;
  exports org.graupel.lang.format.json to
      org.graupel.api,
      org.graupel.flake;
  exports org.graupel.lang.io to
      org.graupel.api,
      org.graupel.flake;
  exports org.graupel.lang.runtime to
      org.graupel.api,
      org.graupel.flake;
  exports org.graupel.lang.source to
      org.graupel.api,
      org.graupel.flake;
  exports org.graupel.lang.store to
      org.graupel.api,
      org.graupel.flake;
  exports org.graupel.lang.syntax to
      org.graupel.api,
      org.graupel.flake;
  exports org.graupel.lang.value to
      org.graupel.api,
      org.graupel.flake;
  exports org.graupel.lang.truffle to
      org.graupel.api;

  uses org.graupel.lang.truffle.PolyglotServices;

  provides com.oracle.truffle.api.provider.TruffleLanguageProvider with
      org.graupel.lang.truffle.NixLanguageProvider;
}
