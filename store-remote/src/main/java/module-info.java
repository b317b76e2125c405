import org.jspecify.annotations.NullMarked;

/** Binary caches, and the Nix daemon as a store. */
@NullMarked
module org.graupel.store.remote {
  requires static org.jspecify;
  requires org.graupel.store;
  requires com.aayushatharva.brotli4j;
  requires com.github.luben.zstd_jni;
  requires org.graupel.http;

  provides org.graupel.store.StoreProvider with
      org.graupel.store.remote.RemoteStoreProvider;
}
