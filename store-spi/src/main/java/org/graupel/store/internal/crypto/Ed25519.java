package org.graupel.store.internal.crypto;

import static java.lang.foreign.ValueLayout.JAVA_BYTE;

import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.Signature;
import java.security.spec.X509EncodedKeySpec;
import java.util.HexFormat;
import org.graupel.store.internal.util.NativeLibrary;
import org.jspecify.annotations.Nullable;

/** Checks signatures: with the host's OpenSSL if it can, since the JDK is slow until it is warm. */
final class Ed25519 {
  /** What X.509 puts before the bytes of a key. */
  private static final String KEY_HEADER = "302a300506032b6570032100";

  private static final @Nullable OpenSsl OPENSSL = OpenSsl.find();

  private Ed25519() {}

  static boolean verify(byte[] key, byte[] signature, byte[] message) {
    // OpenSSL may be configured to refuse the algorithm, so the JDK checks again after a
    // refusal.
    return (OPENSSL != null && OPENSSL.verify(key, signature, message))
        || verifyInJava(key, signature, message);
  }

  static boolean verifyInJava(byte[] key, byte[] signature, byte[] message) {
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

  private record OpenSsl(
      MemorySegment newKey,
      MemorySegment newContext,
      MemorySegment start,
      MemorySegment check,
      MemorySegment freeContext,
      MemorySegment freeKey) {
    private static final int ALGORITHM = 1087;

    static @Nullable OpenSsl find() {
      NativeLibrary library = NativeLibrary.find("libcrypto.so.3");
      return library == null
          ? null
          : new OpenSsl(
              library.function("EVP_PKEY_new_raw_public_key"),
              library.function("EVP_MD_CTX_new"),
              library.function("EVP_DigestVerifyInit"),
              library.function("EVP_DigestVerify"),
              library.function("EVP_MD_CTX_free"),
              library.function("EVP_PKEY_free"));
    }

    boolean verify(byte[] keyBytes, byte[] signature, byte[] message) {
      long key = 0;
      long context = NativeLibrary.call(newContext);
      try (Arena arena = Arena.ofConfined()) {
        key = NativeLibrary.call(newKey, ALGORITHM, 0, copy(arena, keyBytes), keyBytes.length);
        return key != 0
            && context != 0
            && (int) NativeLibrary.call(start, context, 0, 0, 0, key) == 1
            && (int)
                    NativeLibrary.call(
                        check,
                        context,
                        copy(arena, signature),
                        signature.length,
                        copy(arena, message),
                        message.length)
                == 1;
      } finally {
        NativeLibrary.call(freeContext, context);
        NativeLibrary.call(freeKey, key);
      }
    }

    private static long copy(Arena arena, byte[] bytes) {
      return arena.allocateFrom(JAVA_BYTE, bytes).address();
    }
  }
}
