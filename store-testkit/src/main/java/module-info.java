import org.jspecify.annotations.NullMarked;

/** The tests that every implementation of a store must pass. */
@NullMarked
open module org.graupel.store.testkit {
  requires static transitive org.jspecify;
  requires transitive org.graupel.store;
  requires transitive org.junit.jupiter.api;
  requires org.assertj.core;

  exports org.graupel.store.testkit;
}
