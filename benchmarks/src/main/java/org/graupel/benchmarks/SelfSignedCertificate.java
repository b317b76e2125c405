package org.graupel.benchmarks;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.util.Base64;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;

/** Makes the key of a server on loopback with the JDK's keytool. */
final class SelfSignedCertificate {
  /** A key store must have one. This one is thrown away with the scratch folder. */
  private static final String PASSWORD = "benchmark";

  private SelfSignedCertificate() {}

  /**
   * The server's side of TLS. The certificate that clients must trust is written to {@code pem}.
   */
  static SSLContext forLoopback(Path pem) throws IOException, InterruptedException, BenchException {
    Path file = pem.resolveSibling("server.p12");
    String keytool = Path.of(System.getProperty("java.home"), "bin", "keytool").toString();
    StoreWorkloads.run(
        keytool,
        "-genkeypair",
        "-alias",
        "server",
        "-keyalg",
        "EC",
        "-dname",
        "CN=127.0.0.1",
        "-ext",
        "san=ip:127.0.0.1",
        "-keystore",
        file.toString(),
        "-storepass",
        PASSWORD);
    try {
      KeyStore keys = KeyStore.getInstance(file.toFile(), PASSWORD.toCharArray());
      String encoded =
          Base64.getMimeEncoder(64, new byte[] {'\n'})
              .encodeToString(keys.getCertificate("server").getEncoded());
      Files.writeString(
          pem, "-----BEGIN CERTIFICATE-----\n" + encoded + "\n-----END CERTIFICATE-----\n");
      KeyManagerFactory managers =
          KeyManagerFactory.getInstance(KeyManagerFactory.getDefaultAlgorithm());
      managers.init(keys, PASSWORD.toCharArray());
      SSLContext context = SSLContext.getInstance("TLS");
      context.init(managers.getKeyManagers(), null, null);
      return context;
    } catch (GeneralSecurityException e) {
      throw new BenchException("cannot set up TLS: " + e.getMessage());
    }
  }
}
