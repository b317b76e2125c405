package org.graupel.junit;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.graupel.junit.NixAssertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.graupel.api.Evaluation;
import org.graupel.api.Graupel;
import org.graupel.api.NixException;
import org.graupel.api.Shell;
import org.graupel.api.Value;
import org.graupel.store.Store;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.RepeatedTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

@NixTest
class NixTestTest {
  private static final String SHELL = "src/test/resources/shell.nix";
  private static final List<Evaluation> EVALUATIONS = new ArrayList<>();
  private static final Set<Graupel> ENGINES = new HashSet<>();

  private final Evaluation evaluation;

  NixTestTest(Evaluation evaluation) {
    this.evaluation = evaluation;
  }

  @RepeatedTest(2)
  void eachTestHasItsOwnEvaluationAndSourcesOnOneEngine(
      Evaluation same, Graupel nix, Store store, Path sources, @TempDir Path onDisk)
      throws IOException {
    assertThat(same).isSameAs(evaluation);
    assertThat(nix.store()).isSameAs(store);
    assertThat(sources).isEmptyDirectory();
    assertThat(sources.getFileSystem()).isNotEqualTo(onDisk.getFileSystem());
    Files.writeString(sources.resolve("one.nix"), "1");
    assertThat(
            evaluation.file(
                Files.writeString(sources.resolve("default.nix"), "import ./one.nix + 1")))
        .isEqualTo(2);
    EVALUATIONS.forEach(
        earlier ->
            assertThatThrownBy(() -> earlier.expression("1")).hasMessageContaining("closed"));
    EVALUATIONS.add(evaluation);
    ENGINES.add(nix);
    assertThat(ENGINES).hasSize(1);
  }

  @Nested
  @NixTest(settings = "max-call-depth = 5")
  class WithSettings {
    @Test
    void theyApply(Graupel nix) {
      try (Evaluation limited = nix.evaluation()) {
        assertThat(limited.expression("let f = n: if n == 0 then 0 else 1 + f (n - 1); in f 9"))
            .fails()
            .isInstanceOf(NixException.Limit.class);
      }
    }
  }

  @Test
  void aDifferenceIsShownAtItsAttributePath() {
    Value site =
        evaluation.expression(
            "{ site = { name = \"a\"; ports = [ 80 443 ]; extra = throw \"no\"; tls.on = true; }; }");
    assertThat(site)
        .at("site")
        .hasAttributes("extra", "name")
        .at("ports")
        .isEqualTo(List.of(80, 443))
        .isNotEqualTo(null);
    assertThatThrownBy(
            () ->
                assertThat(site)
                    .at("site")
                    .isEqualToNix(
                        "{ name = \"a\"; ports = [ 80 8443 1 ]; tls = 1; user = \"%s\"; }"))
        .isInstanceOf(AssertionError.class)
        .hasMessage(
            """
            'site.extra' is «error: no», but should be absent
            'site.ports.1' is 443, but should be 8443
            'site.ports' lacks '2', which should be 1
            'site.tls' is { on = true; }, but should be 1
            'site' lacks 'user', which should be "%s"\
            """);
    assertThatThrownBy(() -> assertThat(site).hasAttributes("a"))
        .hasMessage("the value lacks [a]; it has [site]");
    assertThatThrownBy(() -> assertThat(site).at("site.nmae"))
        .isInstanceOf(AssertionError.class)
        .hasMessageContaining("nmae");
    assertThatThrownBy(() -> assertThat(site).at("site.name").isNotEqualTo("a"))
        .hasMessage("'site.name' should not be \"a\"");
  }

  @Test
  void errorsHaveAKindAMessageAndAPlace(Path sources) throws IOException {
    Value value =
        evaluation.file(
            Files.writeString(
                sources.resolve("a.nix"), "{ good = 1;\n bad = [ (throw \"no\") ]; }"));
    assertThat(value.get("bad"))
        .fails()
        .isInstanceOf(NixException.Thrown.class)
        .hasMessage("no")
        .isAt("a.nix", 2);
    assertThatThrownBy(() -> assertThat(value).fails().isAt("a.nix", 1))
        .hasMessageContainingAll("should be at a.nix:1", "a.nix:2");
    assertThatThrownBy(() -> assertThat(value.get("good")).fails())
        .hasMessage("'good' should fail, but is 1");
  }

  @Test
  void buildsHaveFilesOrALog() {
    Value builds =
        evaluation.expression(
            "with import <graupel> { }; { good = writeText \"a\" \"text\"; bad = runCommand \"b\" { } \"echo oops; exit 3\"; }");
    assertThat(builds.get("good")).builds().hasContent("text");
    ValueAssert.BuildFailureAssert failure =
        assertThat(builds.get("bad")).failsToBuild().hasExitCode(3).hasLogContaining("oops");
    assertThatThrownBy(() -> failure.hasExitCode(1))
        .hasMessageContainingAll("the build of 'bad'", "exit code 3");
    assertThatThrownBy(() -> failure.hasLogContaining("other")).hasMessageEndingWith("oops");
    assertThatThrownBy(() -> assertThat(builds.get("bad")).builds())
        .hasMessageContainingAll("'bad' should build", "oops");
    assertThatThrownBy(() -> assertThat(builds.get("good")).failsToBuild())
        .hasMessageContaining("'good' should fail to build");
  }

  @Test
  void eachCaseIsATestThatFailsAlone() throws Throwable {
    String cases =
        "{ helper = throw \"no\"; testA = { expr = [ 1 ]; expected = [ 2 ]; }; testB = throw \"broken\"; testC = { expr = 1; expected = 1; }; }";
    List<DynamicTest> tests = NixCases.of(evaluation.expression("{ n ? 1 }: " + cases)).toList();
    assertThat(tests)
        .extracting(DynamicTest::getDisplayName)
        .containsExactly("testA", "testB", "testC");
    assertThatThrownBy(tests.get(0).getExecutable()::execute)
        .hasMessage("'testA.expr.0' is 1, but should be 2");
    assertThatThrownBy(tests.get(1).getExecutable()::execute).hasMessage("broken");
    tests.get(2).getExecutable().execute();
    assertThat(NixCases.of(evaluation.expression(cases + " // { tests = [ \"testC\" ]; }")))
        .hasSize(1);
    assertThatThrownBy(() -> NixCases.of(evaluation.expression("{ a = 1; }")))
        .hasMessageContaining("no name starts with 'test'");
    assertThatThrownBy(() -> NixCases.of(evaluation.expression("[ ]")))
        .hasMessageContaining("argument of lib.runTests");
  }

  @Test
  void aProgramComesFromAShell(
      @FromNixShell(file = SHELL, program = "greet") ProcessBuilder greet,
      @FromNixShell(file = SHELL) Shell shell)
      throws Exception {
    greet.command().add("$(you)");
    assertThat(new String(greet.start().getInputStream().readAllBytes(), UTF_8))
        .isEqualTo("Hello, $(you)\n");
    assertThat(shell.variables().get("PATH")).contains("-greet/bin");
  }
}
