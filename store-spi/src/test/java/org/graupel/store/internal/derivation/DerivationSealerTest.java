package org.graupel.store.internal.derivation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.constraints.IntRange;
import net.jqwik.api.constraints.Size;
import org.graupel.store.Bytes;
import org.graupel.store.ContentAddress;
import org.graupel.store.Derivation;
import org.graupel.store.HashAlgorithm;
import org.graupel.store.StoreDirectory;
import org.graupel.store.StoreException;
import org.graupel.store.StoreObject;
import org.graupel.store.StorePath;
import org.junit.jupiter.api.Test;

class DerivationSealerTest {
  private static final StoreDirectory STORE = StoreDirectory.DEFAULT;
  private static final List<String> OUTPUTS = List.of("bin", "dev", "out");

  private final DerivationSealer sealer = new DerivationSealer(STORE);

  private static StorePath input(int number) {
    return STORE.textPath(
        "input" + number + ".drv", HashAlgorithm.SHA256.hash(new byte[0]), Set.of());
  }

  /** Inputs share hashes, as fixed-output derivations with different URLs do. */
  private static DerivationHash hashOf(StorePath input) {
    byte[] group = {(byte) (input.hashCode() % 3)};
    return new DerivationHash(
        HashAlgorithm.SHA256.hash(group).toBase16(), Set.copyOf(OUTPUTS), false);
  }

  @Provide
  Arbitrary<String> texts() {
    return Arbitraries.strings().withChars("ab !#[](),\"\\\n\r\t\u0001\u007fé¢ܜ").ofMaxLength(40);
  }

  @Provide
  Arbitrary<Map<String, String>> variables() {
    return Arbitraries.maps(Arbitraries.oneOf(Arbitraries.of(OUTPUTS), texts()), texts())
        .ofMaxSize(8);
  }

  @Property(tries = 300, seed = "1")
  void itAgreesWithThePlainWay(
      @ForAll("variables") Map<String, String> variables,
      @ForAll("texts") String argument,
      @ForAll @Size(max = 12) List<@IntRange(max = 23) Integer> inputs,
      @ForAll @IntRange(max = 3) int extraOutputs) {
    DerivationDraft draft = new DerivationDraft("name", 0);
    Map<Bytes, Bytes> env = new TreeMap<>();
    variables.forEach((name, value) -> env.put(Bytes.utf8(name), Bytes.utf8(value)));
    env.forEach((name, value) -> draft.addVariable(name.unsafeArray(), value.unsafeArray()));
    draft.addArgument(Bytes.utf8(argument));
    draft.setBuilder(Bytes.utf8("system"), Bytes.utf8(argument));
    for (int number : inputs) {
      if (number % 4 == 3) {
        draft.addSource(input(number / 4));
      } else {
        draft.addInput(input(number / 4), OUTPUTS.get(number % 4));
      }
    }
    if (extraOutputs == 3) {
      var contents = HashAlgorithm.SHA256.hash(Bytes.utf8(argument));
      draft.setOutputs(
          Set.of("out"), new ContentAddress(ContentAddress.Method.NAR, contents), null);
    } else {
      draft.setOutputs(new TreeSet<>(OUTPUTS.subList(2 - extraOutputs, 3)), null, null);
    }
    Derivation plain = draft.toBuilder().complete(STORE, DerivationSealerTest::hashOf);

    DerivationSealer.Sealed sealed = sealer.seal(draft, DerivationSealerTest::hashOf, true);

    assertThat(sealed.text()).isEqualTo(plain.toATerm(STORE));
    assertThat(sealed.path()).isEqualTo(StoreObject.derivation(STORE, plain).path());
    assertThat(sealed.outputs()).isEqualTo(plain.outputs());
    assertThat(sealed.hash())
        .isEqualTo(DerivationHash.of(STORE, plain, DerivationSealerTest::hashOf));
  }

  @Property(tries = 300, seed = "1")
  void everyByteIsEscapedAsNixDoesWhereverItStands(@ForAll("texts") String value) {
    DerivationDraft draft = new DerivationDraft("name", 1);
    draft.addVariable(new byte[] {'v'}, Bytes.utf8(value).unsafeArray());
    draft.setOutputs(Set.of("out"), null, null);

    String escaped =
        value
            .replace("\\", "\\\\")
            .replace("\"", "\\\"")
            .replace("\n", "\\n")
            .replace("\r", "\\r")
            .replace("\t", "\\t");
    assertThat(sealer.seal(draft, DerivationSealerTest::hashOf, true).text().toText())
        .endsWith(",(\"v\",\"" + escaped + "\")])");
  }

  @Test
  void anOutputThatTheInputLacksIsAnError() {
    DerivationDraft draft = new DerivationDraft("name", 0);
    draft.addInput(input(0), "doc");
    draft.setOutputs(Set.of("out"), null, null);

    assertThatThrownBy(() -> sealer.seal(draft, DerivationSealerTest::hashOf, false))
        .isInstanceOf(StoreException.class)
        .hasMessageContaining("there is no output 'doc'");
  }
}
