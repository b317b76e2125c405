import org.jspecify.annotations.NullMarked;

/** The Nix language on Truffle. */
@NullMarked
module org.graupel.lang {
  requires static transitive org.jspecify;
}
