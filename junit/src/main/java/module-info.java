import org.jspecify.annotations.NullMarked;

/** Tests Nix code with JUnit and AssertJ. Start at {@link org.graupel.junit.NixTest}. */
@NullMarked
open module org.graupel.junit {
  requires static transitive org.jspecify;
  requires transitive org.assertj.core;
  requires transitive org.graupel.api;
  requires transitive org.junit.jupiter.api;
  requires com.google.common.jimfs;

  exports org.graupel.junit;
}
