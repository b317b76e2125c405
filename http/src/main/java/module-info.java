import org.jspecify.annotations.NullMarked;

/** Downloads and uploads with curl's habits, for the fetchers and binary caches. */
@NullMarked
module org.graupel.http {
  requires static transitive org.jspecify;
  requires static com.aayushatharva.brotli4j;
  requires static com.github.luben.zstd_jni;
  requires transitive org.graupel.store;
  requires transitive java.net.http;
  requires jdk.net;
  requires org.apache.commons.compress;
  requires org.apache.httpcomponents.client5.httpclient5;
  requires org.apache.httpcomponents.core5.httpcore5;
  requires org.apache.httpcomponents.core5.httpcore5.h2;
  requires org.slf4j;
  requires org.tukaani.xz;

  exports org.graupel.http to
      org.graupel.api,
      org.graupel.fetchers,
      org.graupel.fetchers.git,
      org.graupel.store.remote;
}
