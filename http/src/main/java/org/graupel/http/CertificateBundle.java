package org.graupel.http;

import java.io.IOException;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.cert.CertificateException;
import java.security.cert.X509Certificate;
import java.util.Arrays;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Set;
import javax.net.ssl.TrustManagerFactory;
import javax.net.ssl.X509TrustManager;

/**
 * The authorities of a PEM bundle. A {@code TRUSTED CERTIFICATE} block, as in NixOS's bundle, has
 * OpenSSL's trust settings after the certificate. Despite the label, those may reject it.
 */
final class CertificateBundle implements X509TrustManager {
  private static final int REJECTED_USES = 0xa0;

  /** The object identifiers of "TLS server" and "any use". */
  private static final Set<String> SERVER_USES = Set.of("2b06010505070301", "551d2500");

  private final X509TrustManager authorities;
  private final Set<X509Certificate> rejected;

  private CertificateBundle(X509TrustManager authorities, Set<X509Certificate> rejected) {
    this.authorities = authorities;
    this.rejected = rejected;
  }

  static CertificateBundle of(List<PemBlock> blocks) throws IOException, GeneralSecurityException {
    Set<X509Certificate> trusted = new HashSet<>();
    Set<X509Certificate> rejected = new HashSet<>();
    GeneralSecurityException failure = new GeneralSecurityException("it holds no PEM certificate");
    for (PemBlock block : blocks) {
      try {
        if (block.isCertificate()) {
          (mayVouchForServers(block) ? trusted : rejected).add(block.certificate());
        }
      } catch (GeneralSecurityException e) {
        // Java parses more strictly than OpenSSL, and one unreadable root must not invalidate the
        // whole bundle.
        failure = e;
      }
    }
    trusted.removeAll(rejected);
    if (trusted.isEmpty()) {
      throw rejected.isEmpty()
          ? failure
          : new GeneralSecurityException("none of them is trusted for servers");
    }
    KeyStore store = KeyStore.getInstance(KeyStore.getDefaultType());
    store.load(null, null);
    for (X509Certificate certificate : trusted) {
      store.setCertificateEntry(Integer.toString(store.size()), certificate);
    }
    TrustManagerFactory factory = TrustManagerFactory.getInstance("PKIX");
    factory.init(store);
    return new CertificateBundle((X509TrustManager) factory.getTrustManagers()[0], rejected);
  }

  /** False if servers are among the rejected uses, or missing from a list of trusted uses. */
  private static boolean mayVouchForServers(PemBlock block) throws GeneralSecurityException {
    List<Der> values = block.label().startsWith("TRUSTED") ? block.values() : List.of();
    for (Der setting : values.size() > 1 ? values.get(1).children() : List.<Der>of()) {
      if (setting.tag() == REJECTED_USES
          ? namesServers(setting)
          : setting.tag() == Der.SEQUENCE && !namesServers(setting)) {
        return false;
      }
    }
    return true;
  }

  private static boolean namesServers(Der uses) throws GeneralSecurityException {
    return uses.children().stream()
        .map(use -> HexFormat.of().formatHex(use.contents().unsafeArray()))
        .anyMatch(SERVER_USES::contains);
  }

  @Override
  public void checkServerTrusted(X509Certificate[] chain, String type) throws CertificateException {
    // The server may have sent spare certificates, so try again without the rejected ones.
    X509Certificate[] rest =
        Arrays.stream(chain).filter(one -> !rejected.contains(one)).toArray(X509Certificate[]::new);
    if (rejected.contains(chain[0])) {
      throw new CertificateException("the bundle rejects this certificate");
    }
    authorities.checkServerTrusted(rest, type);
  }

  @Override
  public void checkClientTrusted(X509Certificate[] chain, String type) throws CertificateException {
    throw new CertificateException("the bundle is for servers only");
  }

  @Override
  public X509Certificate[] getAcceptedIssuers() {
    return authorities.getAcceptedIssuers();
  }
}
