package org.graupel.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class HashTest {
  private static final Hash ABC = HashAlgorithm.SHA256.hash(Bytes.utf8("abc"));

  @Test
  void printsAsNixDoes() {
    assertThat(ABC.toNix32()).isEqualTo("1b8m03r63zqhnjf7l5wnldhh7c134ap5vpj0850ymkq1iyzicy5s");
    assertThat(ABC.toSri()).isEqualTo("sha256-ungWv48Bz+pBQUDeXa4iI7ADYaOWF3qctBD/YfIAFa0=");
  }

  @Property(seed = "1", tries = 200)
  void everySpellingParsesBack(@ForAll HashAlgorithm algorithm, @ForAll byte[] data) {
    Hash hash = algorithm.hash(data);
    for (String digits : new String[] {hash.toBase16(), hash.toNix32(), hash.toBase64()}) {
      assertThat(Hash.parse(digits, algorithm)).isEqualTo(hash);
      assertThat(Hash.parse(algorithm + ":" + digits)).isEqualTo(hash);
    }
    assertThat(Hash.parse(hash.toSri())).isEqualTo(hash);
    assertThat(Hash.parse(hash.toSri().replace("=", ""))).isEqualTo(hash);
    for (ContentAddress.Method method : ContentAddress.Method.values()) {
      ContentAddress address = new ContentAddress(method, hash);
      assertThat(ContentAddress.parse(address.toString())).isEqualTo(address);
    }
  }

  @ParameterizedTest
  @CsvSource({
    "abc,, does not include a type",
    "sha3:abc,, unknown hash algorithm 'sha3'",
    "sha1:abc, SHA256, should have type 'sha256'",
    "abc, SHA256, has wrong length for hash algorithm 'sha256'",
    "sha256-YWJj,, invalid SRI hash 'YWJj'",
    "md5:0123456789abcdef0123456789abcdeg,, invalid base16 hash",
    "md5:0000000000000000000000000e,, invalid nix32 hash",
    "md5:z0000000000000000000000000,, invalid nix32 hash"
  })
  void badHashesAreRefused(String text, HashAlgorithm expected, String phrase) {
    assertThatThrownBy(() -> Hash.parse(text, expected))
        .isInstanceOf(StoreException.class)
        .hasMessageContaining(phrase);
  }
}
