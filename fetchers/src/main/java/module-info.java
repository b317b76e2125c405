import org.jspecify.annotations.NullMarked;

/** Flake references, and fetching what they name. */
@NullMarked
module org.graupel.fetchers {
  requires static transitive org.jspecify;
  requires com.google.common;
  requires transitive org.graupel.store;
  requires com.fasterxml.jackson.core;
  requires transitive org.graupel.http;
  requires org.apache.commons.compress;
  requires org.tukaani.xz;

  exports org.graupel.fetchers to
      org.graupel.api;
  exports org.graupel.fetchers.archive to
      org.graupel.fetchers.git;
  exports org.graupel.fetchers.local to
      org.graupel.fetchers.git;
  exports org.graupel.fetchers.spi to
      org.graupel.fetchers.git;

  uses org.graupel.fetchers.spi.InputFetcher;
}
