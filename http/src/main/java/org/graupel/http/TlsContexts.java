package org.graupel.http;

import java.io.IOException;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.util.List;
import java.util.Map;
import javax.net.ssl.KeyManager;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManager;
import org.graupel.store.Bytes;
import org.graupel.store.StoreException;
import org.graupel.store.internal.settings.NixSettings;
import org.graupel.store.internal.util.PathCodec;
import org.jspecify.annotations.Nullable;

/** Makes TLS contexts from the certificates that settings and variables name. */
record TlsContexts(NixSettings settings, Map<String, String> environment) {
  private static final List<String> USUAL_BUNDLES =
      List.of(
          "/etc/ssl/certs/ca-certificates.crt",
          "/nix/var/nix/profiles/default/etc/ssl/certs/ca-bundle.crt");

  SSLContext create(@Nullable ClientCertificate identity) {
    Path bundle = bundle();
    try {
      if (bundle == null && identity == null) {
        return SSLContext.getDefault();
      }
      SSLContext context = SSLContext.getInstance("TLS");
      context.init(
          identity == null ? new KeyManager[0] : new KeyManager[] {identity.load()},
          bundle == null ? null : new TrustManager[] {CertificateBundle.of(PemBlock.read(bundle))},
          null);
      return context;
    } catch (IOException e) {
      throw StoreException.of("reading the certificates in '" + bundle + "'", e);
    } catch (GeneralSecurityException e) {
      String place = bundle == null ? "the JVM's trust store" : "'" + bundle + "'";
      throw new StoreException(
          "cannot use the certificates in " + place + ": " + e.getMessage(), e);
    }
  }

  /** Null for the JVM's own trust store, which serves an embedder that passes no variables. */
  private @Nullable Path bundle() {
    String variable =
        environment.getOrDefault(
            "NIX_SSL_CERT_FILE", environment.getOrDefault("SSL_CERT_FILE", ""));
    String named = settings.text("ssl-cert-file", variable);
    if (!named.isEmpty()) {
      return PathCodec.toPath(FileSystems.getDefault(), Bytes.utf8(named));
    }
    return environment.isEmpty()
        ? null
        : USUAL_BUNDLES.stream().map(Path::of).filter(Files::isReadable).findFirst().orElse(null);
  }
}
