package org.graupel.api;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.graupel.store.Store;
import org.graupel.store.Stores;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Runs {@link Hot} in JVMs of its own, with Graal and with no flags at all. */
class GraalTest {
  /** Evaluates the same hot code until Graal has caught up with it, and prints the result. */
  static final class Hot {
    public static void main(String[] arguments) throws Exception {
      try (Store store = Stores.open("dummy://");
          Graupel engine =
              Graupel.open(
                  store,
                  Nix.open().setting("jit-threshold", "100").setting("jit-delay", "0").build())) {
        System.out.println(engine.status().jit());
        for (int round = 0; round < 2; round++) {
          try (Evaluation evaluation = engine.evaluation()) {
            System.out.println(Nix.print(evaluation, Nix.resource("hot.nix")));
          }
        }
      }
    }

    private Hot() {}
  }

  /** Prints the warnings of an engine that wants Truffle at once, and a result. */
  static final class Warned {
    public static void main(String[] arguments) throws Exception {
      Configuration configuration =
          Nix.open().setting("jit-threshold", "0").listener(System.out::println).build();
      try (Store store = Stores.open("dummy://");
          Graupel engine = Graupel.open(store, configuration);
          Evaluation evaluation = engine.evaluation()) {
        System.out.println(evaluation.expression("(x: x * 7) 6").asLong());
      }
    }

    private Warned() {}
  }

  private static final String RESULT = "[ 6765 1500 2002000 1000 ]";

  private static Nix.Run java(Class<?> main, String... flags) throws Exception {
    ProcessBuilder builder =
        new ProcessBuilder(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    builder.command().addAll(List.of(flags));
    builder.command().add(main.getName());
    return Nix.run(builder);
  }

  private static String classPath(Predicate<String> wanted) {
    return Stream.of(System.getProperty("java.class.path").split(File.pathSeparator))
        .filter(wanted)
        .collect(Collectors.joining(File.pathSeparator));
  }

  private static boolean isGraalVm(String jar) {
    return jar.replace(File.separatorChar, '/').contains("/org/graalvm/");
  }

  private static boolean isCompiler(String jar) {
    return isGraalVm(jar) && Path.of(jar).getFileName().toString().startsWith("compiler-");
  }

  @Test
  void graalCompilesHotCodeWithoutAFailure() throws Exception {
    Nix.Run run =
        java(
            Hot.class,
            "-XX:+UnlockExperimentalVMOptions",
            "-XX:+EnableJVMCI",
            "--upgrade-module-path=" + classPath(GraalTest::isCompiler),
            "--module-path=" + classPath(jar -> isGraalVm(jar) && !isCompiler(jar)),
            "--add-modules=ALL-MODULE-PATH",
            "-Dpolyglot.engine.AllowExperimentalOptions=true",
            "-Dpolyglot.engine.BackgroundCompilation=false",
            "-Dpolyglot.engine.MultiTier=false",
            "-Dpolyglot.engine.TraceCompilation=true",
            "-Dpolyglot.compiler.TreatPerformanceWarningsAsErrors=call,instanceof,store",
            "-cp",
            classPath(jar -> !isGraalVm(jar)));
    assertThat(run.output().lines()).as(run.errors()).containsExactly("true", RESULT, RESULT);
    assertThat(run.errors()).containsPattern("opt done.* fib at").doesNotContain("opt fail");
  }

  @Test
  void aPlainJvmGivesTheSameAndPrintsNothing() throws Exception {
    Nix.Run run = java(Hot.class, "-cp", classPath(jar -> !isCompiler(jar)));
    assertThat(run.output().lines()).containsExactly("false", RESULT, RESULT);
    assertThat(run.errors()).isEmpty();
  }

  @Test
  void artifactsOfTwoVersionsAreNamedAndEvaluationGoesOn(@TempDir Path other) throws Exception {
    Path folder = Files.createDirectories(other.resolve("META-INF/graalvm/org.graalvm.polyglot"));
    Files.writeString(folder.resolve("version"), "24.2.1");
    Nix.Run run =
        java(Warned.class, "-cp", other + File.pathSeparator + classPath(jar -> !isCompiler(jar)));
    assertThat(run.output())
        .as(run.errors())
        .contains("Truffle cannot start", "'polyglot' has version 24.2.1", "one version")
        .doesNotContain("null")
        .endsWith("\n42");
  }
}
