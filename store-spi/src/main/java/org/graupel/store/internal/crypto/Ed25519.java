package org.graupel.store.internal.crypto;

import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.Signature;
import java.security.spec.X509EncodedKeySpec;
import java.util.HexFormat;

/** Checks signatures by keys in Nix's form, which is the bare 32 bytes. */
final class Ed25519 {
  /** What X.509 puts before the bytes of a key. */
  private static final String KEY_HEADER = "302a300506032b6570032100";

  private Ed25519() {}

  static boolean verify(byte[] key, byte[] signature, byte[] message) {
    try {
      byte[] encoded = HexFormat.of().parseHex(KEY_HEADER + HexFormat.of().formatHex(key));
      Signature verifier = Signature.getInstance("Ed25519");
      verifier.initVerify(
          KeyFactory.getInstance("Ed25519").generatePublic(new X509EncodedKeySpec(encoded)));
      verifier.update(message);
      return verifier.verify(signature);
    } catch (GeneralSecurityException e) {
      // The bytes are no point of the curve.
      return false;
    }
  }
}
