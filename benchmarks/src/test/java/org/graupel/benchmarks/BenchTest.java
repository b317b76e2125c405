package org.graupel.benchmarks;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.graupel.benchmarks.suites.Calls;
import org.graupel.benchmarks.suites.Derivations;
import org.graupel.benchmarks.suites.Parsing;
import org.graupel.benchmarks.suites.Sets;
import org.graupel.benchmarks.suites.Strings;
import org.graupel.benchmarks.suites.Suite;
import org.graupel.store.Store;
import org.graupel.store.StoreObject;
import org.graupel.store.Stores;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.openjdk.jmh.annotations.Benchmark;

class BenchTest {
  @TempDir Path folder;

  @BeforeEach
  void standInForCorpusAndNix() throws Exception {
    Files.createDirectory(folder.resolve("corepkgs"));
    Files.createDirectory(folder.resolve("nixpkgs"));
    Files.createFile(folder.resolve("nix-instantiate"));
  }

  @Test
  void everyWorkloadHasARowAndEveryRowAWorkload() throws Exception {
    BenchOptions options = options();
    try (var files = Files.walk(Path.of("../benchmarks/workloads"))) {
      assertThat(options.rows().stream().filter(row -> !row.usesStore()).map(options::fileOf))
          .hasSameElementsAs(files.filter(file -> file.toString().endsWith(".nix")).toList());
    }
  }

  @Test
  void theGeneratedStoreIsOneClosure() {
    try (Store store = Stores.open("memory://")) {
      List<StoreObject> objects = StoreWorkloads.graph(store.directory(), 100);
      store.add(objects);
      assertThat(Stores.closure(store, List.of(objects.getLast().path()))).hasSize(100);
    }
  }

  @Test
  void modesAndWorkloadsNarrowTheRows() throws Exception {
    assertThat(options("--mode", "graal,cold", "calls", "stdenv").rows())
        .map(row -> row.mode().label() + " " + row.workload())
        .containsExactly("graal calls", "graal stdenv", "cold stdenv");
  }

  @Test
  void aMisspeltWorkloadIsRefusedByName() {
    assertThatThrownBy(() -> options("cals"))
        .hasMessageContaining("no row has the workload 'cals'");
  }

  @Test
  void aWarmOperationFailsOnceItsResultDiffers() throws Exception {
    Path workload = Files.writeString(folder.resolve("workload.nix"), "{ scale }: [ (scale * 2) ]");
    WarmEvaluation benchmark = new WarmEvaluation();
    benchmark.workload = workload.toString();
    benchmark.answer = Files.writeString(folder.resolve("answer"), "[ 6 ]\n").toString();
    benchmark.scale = 3;
    benchmark.prepare();
    try {
      benchmark.evaluate();
      Files.writeString(workload, "{ scale }: [ (scale * 3) ]");

      assertThatThrownBy(benchmark::evaluate).hasMessageContaining("differs");
    } finally {
      benchmark.close();
    }
  }

  private BenchOptions options(String... more) throws BenchException {
    List<String> arguments = new ArrayList<>(List.of(folder.toString(), folder.toString()));
    arguments.addAll(List.of(more));
    return BenchOptions.parse(Path.of(".."), arguments);
  }

  @ParameterizedTest
  @ValueSource(classes = {Parsing.class, Calls.class, Sets.class, Strings.class, Derivations.class})
  void eachOperationOfASuiteGivesItsExpectedResult(Class<? extends Suite> type) throws Exception {
    Suite suite = type.getConstructor().newInstance();
    try {
      assertThat(type.getDeclaredMethods())
          .filteredOn(method -> method.isAnnotationPresent(Benchmark.class))
          .isNotEmpty()
          .allSatisfy(
              method -> assertThatCode(() -> method.invoke(suite)).doesNotThrowAnyException());
    } finally {
      suite.close();
    }
  }
}
