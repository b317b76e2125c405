import org.jspecify.annotations.NullMarked;

/** Nix's data model and formats, and the ports that stores and builders implement. */
@NullMarked
module org.graupel.store {
  requires static transitive org.jspecify;
  requires transitive java.net.http;

  exports org.graupel.store;
  exports org.graupel.store.internal to
      org.graupel.lang,
      org.graupel.fetchers,
      org.graupel.fetchers.git,
      org.graupel.store.remote,
      org.graupel.store.local,
      org.graupel.store.overlay,
      org.graupel.runtime,
      org.graupel.api;
  exports org.graupel.store.internal.http to
      org.graupel.fetchers,
      org.graupel.fetchers.git,
      org.graupel.store.remote,
      org.graupel.api;

  uses org.graupel.store.StoreProvider;
}
