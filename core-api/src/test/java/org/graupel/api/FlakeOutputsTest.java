package org.graupel.api;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

@Timeout(120)
class FlakeOutputsTest {
  private Workspace space;

  @BeforeEach
  void open(@TempDir Path folder) throws IOException {
    space = new Workspace(folder, Configuration.safe().toBuilder());
  }

  @AfterEach
  void close() {
    space.close();
  }

  private static Stream<String> leaves(FlakeOutput output) {
    return output.kind() == FlakeOutput.Kind.SET
        ? output.children().stream().flatMap(FlakeOutputsTest::leaves)
        : Stream.of(
            output
                + " "
                + output.kind()
                + output.derivationName().map(name -> " " + name).orElse("")
                + output.description().map(text -> ": " + text).orElse(""));
  }

  private List<String> show(FlakeOutput.Option... options) {
    return leaves(space.evaluation.flake("./app").show(Set.of(options)))
        .map(line -> line.replace(space.nix.system(), "HERE"))
        .toList();
  }

  @Test
  void theTreeNamesEachOutputAndWhatItLeavesOut() throws IOException {
    space.flake(
        """
        {
          apps.${system}.run = { type = "app"; program = "x"; meta.description = "Runs"; };
          checks.${system} = { };
          devShells.a-b.far = make "far" { };
          legacyPackages.${system} = { bad = throw "no"; good = make "good" { }; };
          lib = throw "never evaluated";
          packages.${system} = {
            imported = import (make "source" { });
            odd = 1;
            tool = make "tool" { } // { meta.description = "Helps"; };
          };
        }""");
    assertThat(show())
        .containsExactly(
            "apps.HERE.run APP: Runs",
            "devShells.a-b.far OMITTED_SYSTEM",
            "legacyPackages.HERE OMITTED_LEGACY",
            "lib UNKNOWN",
            "packages.HERE.imported OMITTED_IMPORT",
            "packages.HERE.odd NOT_A_DERIVATION",
            "packages.HERE.tool PACKAGE tool");
    assertThat(show(FlakeOutput.Option.values()))
        .contains(
            "devShells.a-b.far DEV_SHELL far",
            "legacyPackages.HERE.bad UNAVAILABLE",
            "legacyPackages.HERE.good PACKAGE good",
            "packages.HERE.tool PACKAGE tool: Helps");
  }

  @Test
  void aFaultyNodeFailsOnlyWhenItIsAsked() throws IOException {
    space.flake("{ templates.bad = throw \"sorry\"; }");
    FlakeOutput bad =
        space.evaluation.flake("./app").show(Set.of()).children().getFirst().children().getFirst();
    assertThat(bad.path()).containsExactly("templates", "bad");
    assertThatThrownBy(bad::kind).isInstanceOf(NixException.Thrown.class);
  }

  @Test
  void aCheckCollectsEveryFailureAndLeavesTheBuildsToTheCaller() throws Exception {
    space.flake(
        """
        {
          checks = { ${system}.test = make "test" { }; a-b.far = throw "far"; };
          overlays.bad = 1;
          packages.${system}.odd = 1;
          strange = 1;
        }""");
    FlakeCheck check = space.evaluation.flake("./app").check();
    assertThat(check.failures())
        .map(FlakeCheck.Failure::attributePath)
        .containsExactly("overlays.bad", "packages." + space.nix.system() + ".odd");
    assertThat(check.failures().getFirst().error()).hasMessageContaining("not a function");
    assertThat(check.omittedSystems()).containsExactly("a-b");
    assertThat(space.warnings).contains("unknown flake output 'strange'");
    assertThat(check.pendingBuilds()).hasSize(1);
    space.nix.realise(check.pendingBuilds()).get();
    assertThat(check.pendingBuilds()).isEmpty();
  }

  @Test
  void aListenerCanStopACheck() throws IOException {
    space.flake("{ checks.a-b.far = throw \"far\"; }");
    FlakeCheck.Listener stop =
        new FlakeCheck.Listener() {
          @Override
          public void failed(FlakeCheck.Failure failure) {
            throw new IllegalStateException(failure.attributePath());
          }
        };
    assertThatThrownBy(() -> space.evaluation.flake("./app").check(true, stop))
        .hasMessage("checks.a-b.far");
  }
}
