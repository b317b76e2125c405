package org.graupel.runtime;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.InputStream;
import java.util.Map;
import java.util.Set;
import org.graupel.runtime.outputs.ReferenceScanner;
import org.graupel.store.BuildException;
import org.graupel.store.Bytes;
import org.graupel.store.DerivedPath;
import org.graupel.store.HashAlgorithm;
import org.graupel.store.LogStore;
import org.graupel.store.PathInfo;
import org.graupel.store.StorePath;
import org.graupel.store.Stores;
import org.junit.jupiter.api.Test;

class OutputsTest extends BuildFixture {
  @Test
  void aFailureCarriesExitCodeAndLogTailAndTheLogIsStored() throws Exception {
    DerivedPath.Built request =
        drvs.script("bad", "touch $out; echo 1; echo 2 >&2; printf 'x\\r3'; exit 42").write();
    BuildException failure = failure(request, "log-lines", "2");
    assertThat(failure.exitCode()).hasValue(42);
    assertThat(failure.logTail()).containsExactly("2", "3");
    assertThat(failure.commandStatus()).isEqualTo(100);
    try (InputStream log =
        store
            .capability(LogStore.class)
            .orElseThrow()
            .readLog(request.derivation())
            .orElseThrow()) {
      assertThat(log).hasContent("1\n2\nx\r3");
    }
  }

  @Test
  void aMissingBuilderIsNotBlamedOnTheSandbox() {
    BuildException failure = failure(drvs.script("a", "").builder("/no/such").write());
    assertThat(failure.kind()).isEqualTo(BuildException.Kind.BUILDER_FAILED);
    assertThat(failure).hasMessageContaining("/no/such");
  }

  @Test
  void badOutputsAreRejected() {
    DerivedPath.Built input = drvs.script("input", "touch $out").write();
    Map.of(
            "failed to produce output path", drvs.script("none", "true"),
            "unsupported type", drvs.script("fifo", "mkdir $out; mkfifo $out/p"),
            "cycle detected",
                drvs.script("cycle", "echo $dev > $out; echo $out > $dev").outputs("out", "dev"),
            "non-executable regular file", drvs.script("flat", "mkdir $out").fixed(""),
            "not allowed to refer",
                drvs.script("refers", "echo $in > $out")
                    .input("in", input)
                    .set("allowedReferences", ""))
        .forEach(
            (phrase, draft) -> assertThat(failure(draft.write())).hasMessageContaining(phrase));
  }

  @Test
  void aHashMismatchShowsBothHashesAndKeepsTheDownload() throws Exception {
    assertThat(failure(drvs.script("file", "printf b > $out").fixed("a").write()))
        .hasMessageContainingAll(
            HashAlgorithm.SHA256.hash(Bytes.utf8("a")).toSri(),
            HashAlgorithm.SHA256.hash(Bytes.utf8("b")).toSri());
    assertThat(build(drvs.script("file", "exit 1").fixed("b").write())).isEqualTo("b");
  }

  @Test
  void aStoreInMemoryGetsTheSameOutputs() throws Exception {
    PathInfo onDisk = buildWithReferences();
    use("memory://");
    assertThat(buildWithReferences()).isEqualTo(onDisk);
    assertThat(onDisk.references())
        .extracting(StorePath::name)
        .containsExactlyInAnyOrder("tool", "user", "user-dev");
  }

  @Test
  void hashPartsAreFoundWhereverWritesAreSplit() {
    StorePath path = Stores.addText(store, "a", Bytes.EMPTY, Set.of());
    byte[] text = ("-0a" + path.hashPart() + "z").getBytes(US_ASCII);
    for (int split = 0; split <= text.length; split++) {
      ReferenceScanner scanner = new ReferenceScanner(Set.of(path));
      scanner.write(text, 0, split);
      scanner.write(text, split, text.length - split);
      assertThat(scanner.references()).containsExactly(path);
    }
  }

  private PathInfo buildWithReferences() throws Exception {
    DerivedPath.Built tool =
        drvs.script("tool", "mkdir $out; cp /bin/echo $out; ln -s echo $out/say").write();
    DerivedPath.Built user =
        drvs.script("user", "$tool/say $tool $dev $out > $out; touch $dev")
            .input("tool", tool)
            .outputs("out", "dev")
            .write();
    build(user);
    return Stores.pathInfo(store, drvs.output(user)).withRegistrationTime(null);
  }
}
