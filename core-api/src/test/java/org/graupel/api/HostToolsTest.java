package org.graupel.api;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.nio.file.Files;
import java.nio.file.Path;
import org.graupel.runtime.config.BundledLibrary;
import org.graupel.store.Store;
import org.graupel.store.Stores;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/** The bundled library sees the host's tools, and lends that sight to nobody. */
@EnabledOnOs(OS.LINUX)
class HostToolsTest {
  private static final String STDENV = "(import <graupel> { }).stdenv.drvPath";

  @TempDir Path folder;

  @Test
  void safeEvaluationGivesTheRealNixsPath() throws Exception {
    String bin = System.getenv("GRAUPEL_REFERENCE_NIX");
    assumeTrue(bin != null, "GRAUPEL_REFERENCE_NIX is not set");
    ProcessBuilder nix =
        new ProcessBuilder(bin + "/nix-instantiate", "--store", "dummy://", "--eval", "-E", STDENV);
    nix.environment().put("NIX_PATH", "graupel=" + libraryCopy());
    nix.environment().put("NIX_CONFIG", "substituters =\nflake-registry =");

    String theirs = new String(nix.start().getInputStream().readAllBytes(), UTF_8);

    assertThat(evaluate(Configuration.safe(), STDENV)).isEqualTo(theirs.strip());
  }

  @Test
  void otherCodeStillSeesNoToolAfterwards() {
    String probe = "builtins.seq " + STDENV + " (map __pathExists [ /bin/bash /usr/bin/bash ])";

    assertThat(evaluate(Configuration.safe(), probe)).isEqualTo("[ false false ]");
  }

  @Test
  void theFileThatSeesThemExportsNoFunction() {
    // Printing the fingerprint of every program would hash gigabytes.
    String exported =
        """
        let
          host = import <graupel/host.nix>;
          brief = builtins.mapAttrs (name: it: if name == "bash" then it else removeAttrs it [ "fingerprint" ]);
        in host // { packages = brief host.packages; programs = brief host.programs; }
        """;

    assertThat(evaluate(Configuration.safe(), exported))
        .contains("toolsFingerprint")
        .doesNotContain("<LAMBDA>", "<PRIMOP");
  }

  @Test
  void aScopedImportOfThatFileSeesNoTool() {
    assertThatThrownBy(
            () -> evaluate(Configuration.safe(), "(scopedImport { } <graupel/host.nix>).shell"))
        .isInstanceOf(NixException.Thrown.class);
  }

  @Test
  void aCopyOfTheLibrarySeesNoTool() throws Exception {
    Configuration copy =
        Configuration.safe().toBuilder().lookupPath("graupel", libraryCopy()).build();

    assertThatThrownBy(() -> evaluate(copy, STDENV)).isInstanceOf(NixException.Thrown.class);
  }

  @Test
  void pureEvaluationRefusesToDependOnThem() {
    Configuration pure = Configuration.safe().toBuilder().setting("pure-eval", "true").build();

    assertThatThrownBy(() -> evaluate(pure, "(import <graupel/host.nix>).shell"))
        .isInstanceOf(NixException.Denied.class)
        .hasMessageContaining("pure evaluation mode");
  }

  private Path libraryCopy() throws Exception {
    Path library = BundledLibrary.root();
    Path copy = folder.resolve("library");
    try (var files = Files.walk(library)) {
      for (Path file : files.toList()) {
        Files.copy(file, copy.resolve(library.relativize(file).toString()));
      }
    }
    return copy;
  }

  private static String evaluate(Configuration configuration, String expression) {
    try (Store store = Stores.open("dummy://");
        Graupel nix = Graupel.open(store, configuration);
        Evaluation evaluation = nix.evaluation()) {
      return evaluation.expression(expression).print(Value.Format.NIX).toString();
    }
  }
}
