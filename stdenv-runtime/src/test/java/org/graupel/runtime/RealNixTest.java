package org.graupel.runtime;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import org.graupel.runtime.config.BundledLibrary;
import org.graupel.store.BuildEvent;
import org.graupel.store.DerivedPath;
import org.graupel.store.RealisedPath;
import org.graupel.store.Store;
import org.graupel.store.StorePath;
import org.graupel.store.Stores;
import org.junit.jupiter.api.Test;

/** The real Nix evaluates; both builders build, and must agree on contents and references. */
class RealNixTest extends BuildFixture {
  private static final String EXAMPLE = "../examples/hello";

  private Path library = BundledLibrary.root();

  @Test
  void buildersSeeWhatTheySeeUnderNix() throws Exception {
    assertThat(buildOnBothSides("src/test/resources/builder-cases.nix", Derivations.HOST))
        .hasSize(14);
  }

  @Test
  void failuresEndWithTheStatusThatNixGives() throws Exception {
    List<DerivedPath.Built> requests = instantiate("src/test/resources/failure-cases.nix");
    assertThat(requests).hasSize(25);
    for (DerivedPath.Built request : requests) {
      String file = store.directory().print(request.derivation());
      Process theirs =
          nix("nix-build", "root", file, Derivations.HOST, "--no-out-link")
              .redirectError(ProcessBuilder.Redirect.DISCARD)
              .start();
      int status = theirs.waitFor();
      assertThat(failure(request).commandStatus()).as(file).isEqualTo(status);
    }
  }

  @Test
  void theStandardEnvironmentRunsEveryPhase() throws Exception {
    StorePath output =
        buildOnBothSides("src/test/resources/stdenv-cases.nix", "").getFirst().paths().getFirst();
    assertThat(output.name()).isEqualTo("ask-2");
    assertThat(store.realPath(output)).hasContent("version 2: 42");
  }

  @Test
  void theExampleCompilesOnceAndRuns() throws Exception {
    buildOnBothSides(EXAMPLE, "");
    assertThat(count(BuildEvent.Started.class)).isEqualTo(2);
    assertThat(Guest.buildAndRun(store, instantiate(EXAMPLE).getFirst()))
        .isEqualTo("0 builds, Hello, world!\n");
  }

  @Test
  void theExampleCompilesOnceAndRunsInMemory() throws Exception {
    DerivedPath.Built hello = instantiate(EXAMPLE).getFirst();
    try (Store memory = Stores.open("memory://")) {
      Stores.copyClosure(store, memory, List.of(hello.derivation()));
      assertThat(Guest.buildAndRun(memory, hello)).isEqualTo("2 builds, Hello, world!\n");
      assertThat(Guest.buildAndRun(memory, hello)).isEqualTo("0 builds, Hello, world!\n");
    }
  }

  @Test
  void theExampleCompilesOnceAndRunsForAnOrdinaryUser() throws Exception {
    StorePath hello = instantiate(EXAMPLE).getFirst().derivation();
    store.close();
    assertThat(output(Guest.asOrdinaryUser(folder, hello)))
        .isEqualTo("2 builds, Hello, world!\n0 builds, Hello, world!\n".repeat(2));
  }

  @Test
  void pathsDependNeitherOnWhereTheLibraryLiesNorOnItsModes() throws Exception {
    String cases = "src/test/resources/stdenv-cases.nix";
    List<DerivedPath.Built> before = instantiate(cases);
    library = folder.resolve("elsewhere");
    output(new ProcessBuilder("cp", "-R", BundledLibrary.root().toString(), library.toString()));
    output(new ProcessBuilder("chmod", "-R", "700", library.toString()));
    assertThat(instantiate(cases)).isEqualTo(before);
  }

  private List<DerivedPath.Built> instantiate(String file) throws Exception {
    return output(nix("nix-instantiate", "root", file, ""))
        .lines()
        .map(line -> new DerivedPath.Built(store.directory().parse(line), Set.of()))
        .toList();
  }

  private List<RealisedPath> buildOnBothSides(String file, String sandboxPaths) throws Exception {
    List<DerivedPath.Built> requests = instantiate(file);
    output(nix("nix-build", "theirs", file, sandboxPaths, "--no-out-link"));
    try (LocalRealiser realiser = realiser("sandbox-paths", sandboxPaths, "cores", "3");
        Store theirs = Stores.open(folder.resolve("theirs").toString())) {
      List<RealisedPath> results = realiser.realise(requests);
      for (StorePath path : results.stream().flatMap(result -> result.paths().stream()).toList()) {
        if (Files.isRegularFile(store.realPath(path))) {
          assertThat(Files.readString(store.realPath(path), ISO_8859_1))
              .isEqualTo(Files.readString(theirs.realPath(path), ISO_8859_1));
        }
        assertThat(Stores.pathInfo(store, path).withRegistrationTime(null))
            .isEqualTo(Stores.pathInfo(theirs, path).withRegistrationTime(null));
      }
      return results;
    }
  }

  private ProcessBuilder nix(
      String tool, String root, String file, String sandboxPaths, String... flags) {
    String bin = System.getenv("GRAUPEL_REFERENCE_NIX");
    assumeTrue(bin != null, "GRAUPEL_REFERENCE_NIX is not set");
    ProcessBuilder nix =
        new ProcessBuilder(bin + "/" + tool, "--store", folder.resolve(root).toString(), file);
    Collections.addAll(nix.command(), flags);
    nix.environment().put("NIX_PATH", "graupel=" + library);
    nix.environment()
        .put(
            "NIX_CONFIG",
            """
        substituters =
        flake-registry =
        build-users-group =
        build-hook =
        cores = 3
        sandbox = true
        sandbox-paths = %s
        allowed-impure-host-deps = %s
        """
                .formatted(sandboxPaths, String.join(" ", BundledLibrary.HOST_DEPS)));
    return nix;
  }

  private String output(ProcessBuilder command) throws Exception {
    Path errors = folder.resolve("errors");
    Process process = command.redirectError(errors.toFile()).start();
    String output = new String(process.getInputStream().readAllBytes(), UTF_8);
    assertThat(process.waitFor()).as(Files.readString(errors, ISO_8859_1)).isZero();
    return output;
  }
}
