package org.graupel.http;

import java.io.IOException;
import java.net.Socket;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.Principal;
import java.security.PrivateKey;
import java.security.cert.X509Certificate;
import java.security.spec.PKCS8EncodedKeySpec;
import java.util.ArrayList;
import java.util.List;
import javax.net.ssl.KeyManager;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.X509ExtendedKeyManager;
import org.graupel.store.Bytes;
import org.graupel.store.StoreException;
import org.jspecify.annotations.Nullable;

/**
 * The PEM files by which a client proves itself to a server.
 *
 * @param certificate the client's certificate, then any intermediate ones
 * @param key its private key, in PKCS 8, PKCS 1 or SEC 1; may be the same file
 */
public record ClientCertificate(Path certificate, Path key) {
  private static final String ALIAS = "client";

  KeyManager load() {
    try {
      List<X509Certificate> chain = new ArrayList<>();
      for (PemBlock block : PemBlock.read(certificate)) {
        if (block.isCertificate()) {
          chain.add(block.certificate());
        }
      }
      if (chain.isEmpty()) {
        throw new GeneralSecurityException("the file holds no PEM certificate");
      }
      return new SingleKeyManager(chain, privateKey(chain.getFirst()));
    } catch (IOException e) {
      throw StoreException.of("reading the client certificate '" + certificate + "'", e);
    } catch (GeneralSecurityException e) {
      throw new StoreException(
          "cannot use the client certificate '" + certificate + "': " + e.getMessage(), e);
    }
  }

  private PrivateKey privateKey(X509Certificate own) throws IOException, GeneralSecurityException {
    PemBlock block =
        PemBlock.read(key).stream()
            .filter(found -> found.label().endsWith("PRIVATE KEY"))
            .findFirst()
            .orElseThrow(() -> new GeneralSecurityException("'" + key + "' holds no private key"));
    if (block.label().startsWith("ENCRYPTED") || block.body().contains("ENCRYPTED")) {
      throw new GeneralSecurityException("the key in '" + key + "' has a passphrase");
    }
    Der encoded = block.values().getFirst();
    if (!block.label().equals("PRIVATE KEY")) {
      // Convert to PKCS 8, which is the older format preceded by the algorithm identifier. The
      // certificate has that identifier.
      Der publicKey = Der.parseAll(own.getPublicKey().getEncoded()).getFirst();
      encoded =
          Der.sequence(
              new Der(Der.INTEGER, Bytes.unsafeWrap(new byte[1])),
              publicKey.children().getFirst(),
              new Der(Der.OCTET_STRING, Bytes.unsafeWrap(encoded.encoded())));
    }
    return KeyFactory.getInstance(own.getPublicKey().getAlgorithm())
        .generatePrivate(new PKCS8EncodedKeySpec(encoded.encoded()));
  }

  /** Like curl, offers its certificate whichever issuers the server lists. */
  private static final class SingleKeyManager extends X509ExtendedKeyManager {
    private final List<X509Certificate> chain;
    private final PrivateKey key;

    SingleKeyManager(List<X509Certificate> chain, PrivateKey key) {
      this.chain = chain;
      this.key = key;
    }

    @Override
    public @Nullable String chooseEngineClientAlias(
        String[] types, Principal[] issuers, SSLEngine engine) {
      return aliasFor(types);
    }

    @Override
    public @Nullable String chooseClientAlias(String[] types, Principal[] issuers, Socket socket) {
      return aliasFor(types);
    }

    private @Nullable String aliasFor(String[] types) {
      return List.of(types).contains(key.getAlgorithm()) ? ALIAS : null;
    }

    @Override
    public String[] getClientAliases(String type, Principal[] issuers) {
      return new String[] {ALIAS};
    }

    @Override
    public X509Certificate[] getCertificateChain(String alias) {
      return chain.toArray(X509Certificate[]::new);
    }

    @Override
    public PrivateKey getPrivateKey(String alias) {
      return key;
    }

    @Override
    public String[] getServerAliases(String type, Principal[] issuers) {
      return new String[0];
    }

    @Override
    public @Nullable String chooseServerAlias(String type, Principal[] issuers, Socket socket) {
      return null;
    }
  }
}
