import org.jspecify.annotations.NullMarked;

/** A Nix store on any java.nio file system. */
@NullMarked
module org.graupel.store.local {
  requires static transitive org.jspecify;
  requires com.google.common;
  requires com.google.common.jimfs;
  requires java.sql;
  requires org.apache.commons.compress;
  requires transitive org.graupel.store;
  requires org.xerial.sqlitejdbc;

  exports org.graupel.store.local to
      org.graupel.store.overlay;

  provides org.graupel.store.StoreProvider with
      org.graupel.store.local.LocalStoreProvider;
}
