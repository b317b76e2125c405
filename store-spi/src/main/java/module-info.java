import org.jspecify.annotations.NullMarked;

/** Nix's data model and formats, and the ports that stores and builders implement. */
@NullMarked
module org.graupel.store {
  requires static transitive org.jspecify;
  // Modules written against the first release may rely on this.
  requires transitive java.net.http;

  exports org.graupel.store;
  exports org.graupel.store.internal to
      org.graupel.http,
      org.graupel.lang,
      org.graupel.flake,
      org.graupel.fetchers,
      org.graupel.fetchers.git,
      org.graupel.store.remote,
      org.graupel.store.local,
      org.graupel.store.overlay,
      org.graupel.runtime,
      org.graupel.api;

  uses org.graupel.store.StoreProvider;
}
