import org.jspecify.annotations.NullMarked;

/** Nix's data model and formats, and the ports that stores and builders implement. */
@NullMarked
module org.graupel.store {
  requires static transitive org.jspecify;
}
