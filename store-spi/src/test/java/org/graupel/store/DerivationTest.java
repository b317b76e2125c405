package org.graupel.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.graupel.store.internal.derivation.DerivationBuilder;
import org.graupel.store.internal.derivation.DerivationHash;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The expected paths are those that Nix 2.34.8 gives. */
class DerivationTest {
  private static final StoreDirectory STORE = StoreDirectory.DEFAULT;
  private static final StorePath TEXT = StorePath.parse("hxk820apsjsq6709id0vbfsikipvfka6-t");
  private static final Set<String> OUT = Set.of("out");

  private final Map<StorePath, DerivationHash> hashes = new HashMap<>();

  private Derivation derive(
      String name,
      Set<String> outputs,
      ContentAddress fixed,
      Map<StorePath, Set<String>> inputs,
      Set<StorePath> sources,
      List<Bytes> args,
      Map<String, String> attributes) {
    Map<Bytes, Bytes> env = new HashMap<>();
    attributes.forEach((key, value) -> env.put(Bytes.utf8(key), Bytes.utf8(value)));
    Bytes system = Bytes.utf8("x86_64-linux");
    Bytes builder = Bytes.utf8("/bin/sh");
    env.putAll(
        Map.of(
            Bytes.utf8("name"),
            Bytes.utf8(name),
            Bytes.utf8("system"),
            system,
            Bytes.utf8("builder"),
            builder));
    Derivation drv =
        new DerivationBuilder(
                name, outputs, fixed, inputs, sources, system, builder, args, env.entrySet())
            .complete(STORE, hashes::get);
    hashes.put(pathOf(drv), DerivationHash.of(STORE, drv, hashes::get));
    return drv;
  }

  private static StorePath pathOf(Derivation drv) {
    return StoreObject.derivation(STORE, drv).path();
  }

  private static String output(Derivation drv, String name) {
    return STORE.print(drv.outputs().get(name).path());
  }

  private Derivation fetch(String url) {
    Hash hash = HashAlgorithm.SHA256.hash(Bytes.utf8("abc"));
    return derive(
        "src",
        OUT,
        new ContentAddress(ContentAddress.Method.FLAT, hash),
        Map.of(),
        Set.of(),
        List.of(),
        Map.of("url", url, "outputHash", hash.toBase16(), "outputHashAlgo", "sha256"));
  }

  /** Two outputs, a source, escapes, and two inputs that are the same modulo their URL. */
  private Derivation multi() {
    Derivation a = fetch("a");
    Derivation b = fetch("b");
    return derive(
        "multi",
        Set.of("out", "dev"),
        null,
        Map.of(pathOf(a), OUT, pathOf(b), OUT),
        Set.of(TEXT),
        List.of(Bytes.utf8("-c"), Bytes.utf8("q\"\\\n\r\té")),
        Map.of(
            "outputs",
            "out dev",
            "a",
            output(a, "out"),
            "b",
            output(b, "out"),
            "t",
            STORE.print(TEXT)));
  }

  @Test
  void pathsAreThoseOfNix() {
    assertThat(pathOf(fetch("a"))).hasToString("jwbm1g9qp6xhb2mv1hznawk9c36axdl8-src.drv");
    Derivation multi = multi();
    assertThat(output(multi, "dev")).endsWith("/xcv5qzr12l07aa98c0pgh33ldbq506k7-multi-dev");
    assertThat(pathOf(multi)).hasToString("2b0l43sqcsclhwzgjy7g0dzbm7xijrrg-multi.drv");
    Derivation top =
        derive(
            "top",
            OUT,
            null,
            Map.of(pathOf(multi), Set.of("dev")),
            Set.of(),
            List.of(),
            Map.of("x", output(multi, "dev")));
    assertThat(pathOf(top)).hasToString("1jjak3pbrzkdksrvar791akqrl08lrz3-top.drv");
    assertThat(Derivation.placeholder(Bytes.utf8("out")))
        .isEqualTo("/1rz4g4znpzjwh1xymhjpm42vipw92pr73vdgl6xs1hycac8kf2n9");
  }

  @Test
  void anInputMustHaveTheOutputThatIsAskedFor() {
    Map<StorePath, Set<String>> inputs = Map.of(pathOf(fetch("a")), Set.of("dev"));
    assertThatThrownBy(() -> derive("x", OUT, null, inputs, Set.of(), List.of(), Map.of()))
        .hasMessageContaining("there is no output 'dev'");
  }

  @Property(seed = "1", tries = 100)
  void anyBytesSurvivePrintingAndParsing(@ForAll byte[] argument) {
    Derivation drv =
        derive("x", OUT, null, Map.of(), Set.of(), List.of(Bytes.copyOf(argument)), Map.of());
    assertThat(Derivation.parse(STORE, pathOf(drv), drv.toATerm(STORE))).isEqualTo(drv);
  }

  @Test
  void onlyTheWholeTextParses() {
    for (Derivation drv : List.of(multi(), fetch("a"))) {
      StorePath path = pathOf(drv);
      byte[] text = drv.toATerm(STORE).toByteArray();
      assertThat(Derivation.parse(STORE, path, Bytes.copyOf(text))).isEqualTo(drv);
      for (int length = 0; length <= text.length + 1; length++) {
        Bytes changed = Bytes.copyOf(Arrays.copyOf(text, length));
        if (length != text.length) {
          assertThatThrownBy(() -> Derivation.parse(STORE, path, changed))
              .isInstanceOf(StoreException.class)
              .hasMessageStartingWith("error parsing derivation '" + STORE.print(path));
        }
      }
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "Derive([(\"out\",\"\",\"r:sha256\",\"\")],[]|Floating",
        "Derive([(\"out\",\"\",\"\",\"\")],[]|Deferred",
        "Derive([(\"out\",\"\",\"text:sha256\",\"impure\")],[]|impure=true",
        "DrvWithVersion(\"xp-dyn-drv\",[(\"out\",\"\",\"\",\"\")],[(\"/nix/store/00000000000000000000000000000000-a.drv\",([\"a\"],[(\"b\",([],[(\"c\",[\"d\",\"e\"])]))]))]|[a, b^c^d, b^c^e]"
      })
  void experimentalDerivationsAreReadAndWrittenBack(String start, String shown) {
    Bytes text = Bytes.utf8(start + ",[],\"s\",\"b\",[],[])");
    Derivation derivation = Derivation.parse(STORE, pathOf(fetch("a")), text);
    assertThat(derivation.toString()).contains(shown);
    assertThat(derivation.knownOutputs()).isEmpty();
    assertThat(derivation.toATerm(STORE)).isEqualTo(text);
  }
}
