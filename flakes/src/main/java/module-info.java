import org.jspecify.annotations.NullMarked;

/** Flakes: references, registries and lock files. */
@NullMarked
module org.graupel.flake {
  requires static transitive org.jspecify;
  requires transitive org.graupel.lang;

  exports org.graupel.flake to
      org.graupel.api;
}
