package org.graupel.store;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.security.Signature;
import java.security.interfaces.EdECPrivateKey;
import java.security.spec.EdECPrivateKeySpec;
import java.security.spec.NamedParameterSpec;
import java.util.Arrays;
import java.util.Base64;
import java.util.HashSet;
import java.util.Set;
import org.graupel.store.internal.crypto.EncodedKey;
import org.graupel.store.internal.crypto.SignaturePolicy;
import org.graupel.store.internal.derivation.RealisationJson;

/** A named Ed25519 key that vouches for store paths. Immutable and thread-safe. */
public final class SigningKey {
  private static final int HALF = 32;

  private final String name;

  /** The seed, then the public key. */
  private final byte[] pair;

  private SigningKey(String name, byte[] pair) {
    this.name = name;
    this.pair = pair;
  }

  /**
   * A new key. By custom its name is that of the cache, and a number: {@code cache.example-1}.
   *
   * @throws StoreException if the name is empty, or has a colon or white space
   */
  public static SigningKey generate(String name) {
    if (!name.matches("[^:\\s]+")) {
      throw new StoreException("key name '" + name + "' is empty, or has a colon or white space");
    }
    try {
      KeyPair keys = KeyPairGenerator.getInstance("Ed25519").generateKeyPair();
      byte[] pair =
          Arrays.copyOf(((EdECPrivateKey) keys.getPrivate()).getBytes().orElseThrow(), 2 * HALF);
      byte[] encoded = keys.getPublic().getEncoded();
      System.arraycopy(encoded, encoded.length - HALF, pair, HALF, HALF);
      return new SigningKey(name, pair);
    } catch (GeneralSecurityException e) {
      throw new StoreException("cannot make an Ed25519 key: " + e.getMessage(), e);
    }
  }

  /**
   * Parses the contents of a secret key file. An error does not quote them.
   *
   * @throws StoreException if the text is not a secret key
   */
  public static SigningKey parse(String text) {
    EncodedKey key = EncodedKey.parse(text.strip(), 2 * HALF);
    if (key == null) {
      throw new StoreException("secret key is corrupt: it must be NAME:BASE64, of 64 bytes");
    }
    return new SigningKey(key.name(), key.bytes().unsafeArray());
  }

  /**
   * Reads a secret key file.
   *
   * @throws StoreException if it cannot be read, or holds no secret key
   */
  public static SigningKey read(Path file) {
    try {
      return parse(Bytes.unsafeWrap(Files.readAllBytes(file)).toText());
    } catch (IOException e) {
      throw StoreException.of("reading the secret key '" + file + "'", e);
    } catch (StoreException e) {
      throw new StoreException("'" + file + "': " + e.getMessage(), e);
    }
  }

  /** The contents of a secret key file. */
  public String secretText() {
    return name + ":" + Base64.getEncoder().encodeToString(pair);
  }

  /** An entry of {@code trusted-public-keys}. */
  public String publicText() {
    return name
        + ":"
        + Base64.getEncoder().encodeToString(Arrays.copyOfRange(pair, HALF, 2 * HALF));
  }

  /** The info, with this key's signature among its others. */
  public PathInfo sign(StoreDirectory directory, PathInfo info) {
    Set<String> signatures = new HashSet<>(info.signatures());
    signatures.add(sign(SignaturePolicy.fingerprint(directory, info)));
    return info.withSignatures(signatures);
  }

  /** The realisation, with this key's signature among its others. */
  public Realisation sign(Realisation realisation) {
    return realisation.withSignatures(Set.of(sign(RealisationJson.fingerprint(realisation))));
  }

  private String sign(byte[] fingerprint) {
    try {
      Signature signer = Signature.getInstance("Ed25519");
      signer.initSign(
          KeyFactory.getInstance("Ed25519")
              .generatePrivate(
                  new EdECPrivateKeySpec(NamedParameterSpec.ED25519, Arrays.copyOf(pair, HALF))));
      signer.update(fingerprint);
      return name + ":" + Base64.getEncoder().encodeToString(signer.sign());
    } catch (GeneralSecurityException e) {
      throw new StoreException("cannot sign with the key '" + name + "': " + e.getMessage(), e);
    }
  }

  /** The public half. */
  @Override
  public String toString() {
    return publicText();
  }
}
