package org.graupel.api;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.graupel.store.BuildException;
import org.graupel.store.StorePath;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

@Timeout(120)
class DiffTest {
  private Workspace space;

  @BeforeEach
  void open(@TempDir Path folder) throws IOException {
    space = new Workspace(folder, Configuration.safe().toBuilder().setting("keep-going", "true"));
  }

  @AfterEach
  void close() {
    space.close();
  }

  private Value set(String library, String others) {
    return space.value(
        "rec { lib = %s; app = make \"app\" { needs = lib; }; same = make \"same\" { }; %s }"
            .formatted(library, others));
  }

  private static StorePath path(Value value) {
    return value.asPackage().orElseThrow().derivationPath();
  }

  @Test
  void aDiffNamesOnlyTheDerivationWhereTheDifferenceStarts() {
    Value before = set("make \"lib\" { flags = \"-O1\"; old = 1; }", "");
    Value after = set("make \"lib\" { flags = \"-O2\"; }", "");
    assertThat(
            DerivationDiff.between(
                    space.evaluation, path(before.get("app")), path(after.get("app")))
                .causes())
        .containsExactly(
            new DerivationDiff.Cause(
                "lib",
                path(before.get("lib")),
                path(after.get("lib")),
                List.of(
                    new DerivationDiff.Change(
                        DerivationDiff.Subject.ATTRIBUTE,
                        "flags",
                        Optional.of("-O1"),
                        Optional.of("-O2")),
                    new DerivationDiff.Change(
                        DerivationDiff.Subject.ATTRIBUTE,
                        "old",
                        Optional.of("1"),
                        Optional.empty())),
                List.of("lib")));
  }

  @Test
  void inputsArgumentsAndStructuredAttributesAreSummarised() {
    StorePath before =
        path(
            space.value(
                "make \"a\" { __structuredAttrs = true; list = [ 1 ]; args = [ \"x\" ]; }"));
    StorePath after =
        path(
            space.value(
                "make \"a\" { __structuredAttrs = true; list = [ 2 ]; args = [ \"y\" ]; needs = make \"b\" { }; }"));
    assertThat(
            DerivationDiff.between(space.evaluation, before, after).causes().getFirst().changes())
        .map(DerivationDiff.Change::summary)
        .contains("input 'b.drv' added", "'list': \"[1]\" → \"[2]\"", "arguments: \"x\" → \"y\"");
    assertThat(DerivationDiff.between(space.evaluation, before, before).causes()).isEmpty();
  }

  @Test
  void aSetDiffSortsPackagesAndBlamesTheBuildThatFailed() throws InterruptedException {
    PackageSetDiff diff =
        PackageSetDiff.between(
            set("make \"lib\" { }", "gone = make \"gone\" { }; broken = make \"broken\" { };"),
            set(
                "make \"lib\" { status = 3; }",
                "fresh = make \"fresh\" { }; bad = make \"bad\" { status = 4; }; broken = throw \"sorry\";"),
            Map.of(),
            List.of());
    assertThat(diff.changed()).containsOnlyKeys("app", "lib");
    assertThat(diff.added()).containsExactly("bad", "fresh");
    assertThat(diff.removed()).containsExactly("gone");
    assertThat(diff.failuresBefore()).isEmpty();
    assertThat(diff.failuresAfter().get("broken")).isInstanceOf(NixException.Thrown.class);

    PackageSetDiff.BuildResult result = diff.build();
    assertThat(result.built()).containsExactly("fresh");
    assertThat(result.failed()).containsOnlyKeys("app", "bad", "lib");
    assertThat(((BuildException) result.failed().get("app")).exitCode()).hasValue(3);
    assertThat(((BuildException) result.failed().get("bad")).exitCode()).hasValue(4);
  }

  @Test
  void setsOfTwoEvaluationsAreRefused() {
    Value other = space.nix.evaluation().expression("{ }");
    assertThatThrownBy(() -> PackageSetDiff.between(other, space.value("{ }"), Map.of(), List.of()))
        .isInstanceOf(IllegalArgumentException.class);
  }

  @Test
  void derivationsAreShownAsNixShowsThem() throws Exception {
    StorePath app = path(set("make \"lib\" { }", "").get("app"));
    String json = space.evaluation.showDerivations(List.of(app)).print(Value.Format.JSON).toText();
    assertThat(json).contains("\"name\":\"app\"");
    assertThat(
            Nix.real(
                    "nix",
                    "--extra-experimental-features",
                    "nix-command",
                    "--store",
                    space.folder + "/root",
                    "derivation",
                    "show",
                    space.store.directory().print(app))
                .output())
        .isEqualTo(json);
  }
}
