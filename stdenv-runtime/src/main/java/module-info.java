import org.jspecify.annotations.NullMarked;

/** Realises derivations in a sandbox, and bundles a Nix library. */
@NullMarked
module org.graupel.runtime {
  requires static transitive org.jspecify;
  requires transitive org.graupel.store;
  requires com.fasterxml.jackson.core;
  requires com.google.common.jimfs;

  exports org.graupel.runtime to
      org.graupel.api;
}
