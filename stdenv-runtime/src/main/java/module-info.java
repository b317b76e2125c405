import org.jspecify.annotations.NullMarked;

/** Realises derivations in a sandbox, and bundles a Nix library. */
@NullMarked
module org.graupel.runtime {
  requires jdk.net;
  requires static transitive org.jspecify;
  requires transitive org.graupel.store;
  requires com.fasterxml.jackson.core;
  // Jimfs is an automatic module, so it cannot say that it needs Guava.
  requires com.google.common;
  requires com.google.common.jimfs;

  exports org.graupel.runtime to
      org.graupel.api;
  exports org.graupel.runtime.config to
      org.graupel.api;
  exports org.graupel.runtime.daemon to
      org.graupel.api;
  exports org.graupel.runtime.sandbox to
      org.graupel.api;
  exports org.graupel.runtime.util to
      org.graupel.api;
  exports org.graupel.runtime.shell to
      org.graupel.api;
}
