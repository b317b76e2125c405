package org.graupel.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.Set;
import org.graupel.store.ContentAddress.Method;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The expected paths are those that Nix 2.34.8 gives. */
class StorePathTest {
  private static final StoreDirectory STORE = StoreDirectory.DEFAULT;
  private static final StorePath T = StorePath.parse("hxk820apsjsq6709id0vbfsikipvfka6-t");

  @Test
  void textIsNamedAfterItsContentsAndReferences() {
    assertThat(StoreObject.text(STORE, "t", Bytes.utf8("hi"), Set.of()).path()).isEqualTo(T);
    assertThat(StoreObject.text(STORE, "u", Bytes.utf8(STORE.print(T)), Set.of(T)).path())
        .hasToString("zdc42891fv5k8y4i5rlyv0616ng3mb02-u");
  }

  @ParameterizedTest
  @CsvSource({
    "FLAT, SHA256, y3s4bz3kpk4pb2ha5m8w030ikys0bhbw-src",
    "NAR, SHA1, fsc79ywn9g6579wsxhghck4ms2rggxm8-r",
    "NAR, SHA256, cd5825pyqz7vpmwzda2af4ahjaryrb9m-r"
  })
  void fixedOutputsAreNamedAfterTheirHash(Method method, HashAlgorithm algorithm, String name) {
    StorePath expected = StorePath.parse(name);
    ContentAddress address = new ContentAddress(method, algorithm.hash(Bytes.utf8("abc")));
    assertThat(STORE.fixedOutputPath(expected.name(), address)).isEqualTo(expected);
  }

  @Test
  void findsTheStorePathAroundAFile() {
    assertThat(STORE.enclosing("/nix/store/" + T + "/bin/sh")).contains(T);
    assertThat(STORE.enclosing("/nix/store")).isEmpty();
    assertThat(STORE.enclosing("/nix/store/short/x")).isEmpty();
    assertThat(STORE.enclosing("/nix/storey/" + T)).isEmpty();
    assertThat(STORE.parse("/nix//x/../store/./" + T + "/")).isEqualTo(T);
    assertThatThrownBy(() -> STORE.parse("/nix/store/" + T + "/bin"))
        .hasMessageContaining("is not in the Nix store");
  }

  @ParameterizedTest
  @CsvSource({
    "'', must not be empty",
    "., is not valid",
    "..-a, the part before its first dash must not be '..'",
    "a b, contains illegal character ' '",
    "a/b, contains illegal character '/'"
  })
  void badNamesAreRefused(String name, String phrase) {
    assertThatThrownBy(() -> StorePath.checkName(name)).hasMessageContaining(phrase);
  }

  @Test
  void namesHaveAtMost211Characters() {
    assertThat(StorePath.parse(T.hashPart() + "-." + "a".repeat(210)).name()).hasSize(211);
    assertThatThrownBy(() -> StorePath.checkName("a".repeat(212))).hasMessageContaining("211");
  }
}
