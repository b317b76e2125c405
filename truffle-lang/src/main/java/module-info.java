import org.jspecify.annotations.NullMarked;

/** The Nix language on Truffle. */
@NullMarked
module org.graupel.lang {
  requires static transitive org.jspecify;
  requires transitive org.graupel.store;
  requires transitive org.graalvm.truffle;
  requires org.graalvm.polyglot;
  requires jdk.management;

  exports org.graupel.lang to
      org.graupel.api;
  exports org.graupel.lang.builtins to
      org.graupel.api;
  exports org.graupel.lang.cache to
      org.graupel.api;
  exports org.graupel.lang.eval to
      org.graupel.api;
  exports org.graupel.lang.flake to
      org.graupel.api;
  exports org.graupel.lang.polyglot to
      org.graupel.api;
  exports org.graupel.lang.runtime to
      org.graupel.api;
  exports org.graupel.lang.source to
      org.graupel.api;
  exports org.graupel.lang.syntax to
      org.graupel.api;
  exports org.graupel.lang.text to
      org.graupel.api;
  exports org.graupel.lang.value to
      org.graupel.api;

  uses org.graupel.lang.polyglot.Wiring;

  provides com.oracle.truffle.api.provider.TruffleLanguageProvider with
      org.graupel.lang.NixLanguageProvider;
}
