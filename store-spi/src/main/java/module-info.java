import org.jspecify.annotations.NullMarked;

/** Nix's data model and formats, and the interfaces that stores and builders implement. */
@NullMarked
module org.graupel.store {
  requires static transitive org.jspecify;
  requires com.fasterxml.jackson.core;
  requires com.google.common;
  requires com.google.common.jimfs;
  // Modules written against the first release may rely on this.
  requires transitive java.net.http;

  exports org.graupel.store;
  exports org.graupel.store.internal.copy to
      org.graupel.runtime,
      org.graupel.store.remote;
  exports org.graupel.store.internal.crypto to
      org.graupel.runtime;
  exports org.graupel.store.internal.derivation to
      org.graupel.api,
      org.graupel.lang,
      org.graupel.runtime,
      org.graupel.store.remote;
  exports org.graupel.store.internal.protocol to
      org.graupel.runtime,
      org.graupel.store.remote;
  exports org.graupel.store.internal.nar to
      org.graupel.lang,
      org.graupel.runtime,
      org.graupel.store.local,
      org.graupel.store.overlay,
      org.graupel.store.remote;
  exports org.graupel.store.internal.settings to
      org.graupel.fetchers.git,
      org.graupel.flake,
      org.graupel.api,
      org.graupel.fetchers,
      org.graupel.http,
      org.graupel.lang,
      org.graupel.runtime,
      org.graupel.store.local,
      org.graupel.store.remote;
  exports org.graupel.store.internal.spi to
      org.graupel.fetchers.git,
      org.graupel.api,
      org.graupel.fetchers,
      org.graupel.flake,
      org.graupel.lang,
      org.graupel.runtime,
      org.graupel.store.local,
      org.graupel.store.overlay,
      org.graupel.store.remote;
  exports org.graupel.store.internal.util to
      org.graupel.api,
      org.graupel.fetchers,
      org.graupel.fetchers.git,
      org.graupel.flake,
      org.graupel.http,
      org.graupel.lang,
      org.graupel.runtime,
      org.graupel.store.local,
      org.graupel.store.overlay,
      org.graupel.store.remote;

  uses org.graupel.store.StoreProvider;
}
