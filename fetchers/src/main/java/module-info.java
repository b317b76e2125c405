import org.jspecify.annotations.NullMarked;

/** Flake references, and fetching what they name. */
@NullMarked
module org.graupel.fetchers {
  requires static transitive org.jspecify;
  requires transitive org.graupel.store;

  exports org.graupel.fetchers to
      org.graupel.api;
}
