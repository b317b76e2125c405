import org.jspecify.annotations.NullMarked;

/** A Nix store on any java.nio file system. */
@NullMarked
module org.graupel.store.local {
  requires static transitive org.jspecify;
}
