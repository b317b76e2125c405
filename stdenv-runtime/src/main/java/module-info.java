import org.jspecify.annotations.NullMarked;

/** Realises derivations in a sandbox, and bundles a Nix library. */
@NullMarked
module org.graupel.runtime {
  requires static transitive org.jspecify;
}
