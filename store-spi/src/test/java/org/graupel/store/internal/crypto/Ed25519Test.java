package org.graupel.store.internal.crypto;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Set;
import org.graupel.store.Bytes;
import org.graupel.store.PathInfo;
import org.graupel.store.SigningKey;
import org.graupel.store.StoreDirectory;
import org.graupel.store.StoreObject;
import org.junit.jupiter.api.Test;

class Ed25519Test {
  @Test
  void theHostsLibraryAndTheJdkTakeJustWhatWasSigned() {
    SigningKey key = SigningKey.generate("test");
    PathInfo info = StoreObject.text(StoreDirectory.DEFAULT, "a", Bytes.EMPTY, Set.of()).info();
    String signed = key.sign(StoreDirectory.DEFAULT, info).signatures().iterator().next();
    byte[][] parts = {
      EncodedKey.parse(key.publicText(), 32).bytes().toByteArray(),
      EncodedKey.parse(signed, 64).bytes().toByteArray(),
      SignaturePolicy.fingerprint(StoreDirectory.DEFAULT, info)
    };
    assertThat(Ed25519.verify(parts[0], parts[1], parts[2])).isTrue();
    for (byte[] part : parts) {
      part[3] ^= 1;
      assertThat(Ed25519.verify(parts[0], parts[1], parts[2])).isFalse();
      part[3] ^= 1;
    }
  }
}
