package org.graupel.benchmarks;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.graupel.store.Store;
import org.graupel.store.StoreObject;
import org.graupel.store.Stores;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class BenchTest {
  @TempDir Path folder;

  @BeforeEach
  void standInForCorpusAndNix() throws Exception {
    Files.createDirectory(folder.resolve("corepkgs"));
    Files.createFile(folder.resolve("nix-instantiate"));
  }

  @Test
  void everyWorkloadHasARowAndEveryRowAWorkload() throws Exception {
    BenchOptions plan = plan();
    try (var files = Files.walk(Path.of("../benchmarks/workloads"))) {
      assertThat(plan.rows().stream().filter(row -> !row.usesStore()).map(plan::fileOf))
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
    assertThat(plan("--mode", "graal,cold", "calls", "stdenv").rows())
        .map(row -> row.mode().label() + " " + row.workload())
        .containsExactly("graal calls", "graal stdenv", "cold stdenv");
  }

  @Test
  void aMisspeltWorkloadIsRefusedByName() {
    assertThatThrownBy(() -> plan("cals")).hasMessageContaining("no row has the workload 'cals'");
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

  private BenchOptions plan(String... more) throws BenchException {
    List<String> arguments = new ArrayList<>(List.of(folder.toString(), folder.toString()));
    arguments.addAll(List.of(more));
    return BenchOptions.parse(Path.of(".."), arguments);
  }
}
