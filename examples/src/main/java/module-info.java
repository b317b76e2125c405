import org.jspecify.annotations.NullMarked;

/** Programs that show the API. */
@NullMarked
module org.graupel.examples {
  requires jdk.httpserver;
  requires org.graalvm.polyglot;
  requires org.graupel.api;

  // For the records that Nix values are mapped to.
  opens org.graupel.examples to
      org.graupel.api;

  provides org.graupel.store.StoreProvider with
      org.graupel.examples.FolderStoreProvider;
}
