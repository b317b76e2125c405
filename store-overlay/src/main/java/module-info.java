import org.jspecify.annotations.NullMarked;

/** An upper store over a read-only lower one. */
@NullMarked
module org.graupel.store.overlay {
  requires static transitive org.jspecify;
  requires transitive org.graupel.store;
  requires org.graupel.store.local;

  exports org.graupel.store.overlay;

  provides org.graupel.store.StoreProvider with
      org.graupel.store.overlay.internal.OverlayStoreProvider;
}
