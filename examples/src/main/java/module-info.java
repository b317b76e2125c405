import org.jspecify.annotations.NullMarked;

/** Programs that show the API. */
@NullMarked
module org.graupel.examples {
  requires org.graupel.api;

  provides org.graupel.store.StoreProvider with
      org.graupel.examples.FolderStoreProvider;
}
