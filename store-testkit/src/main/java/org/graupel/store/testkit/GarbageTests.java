package org.graupel.store.testkit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.graupel.store.GarbageStore;
import org.graupel.store.GarbageStore.Options;
import org.graupel.store.RootStore;
import org.graupel.store.StoreException;
import org.graupel.store.StoreObject;
import org.graupel.store.StorePath;
import org.graupel.store.Stores;
import org.junit.jupiter.api.Test;

/** The contract of {@link GarbageStore}, and of the roots that it heeds. */
abstract class GarbageTests extends ContractTestBase {
  GarbageTests(StoreContract contract) {
    super(contract);
  }

  private GarbageStore garbage() {
    contract.dropImplicitRoots();
    return contract.capability(GarbageStore.class);
  }

  private RootStore.TemporaryRoots hold(StorePath path) {
    RootStore.TemporaryRoots roots = contract.capability(RootStore.class).openTemporaryRoots();
    roots.add(List.of(path));
    return roots;
  }

  @Test
  void unrootedPathsAreDeletedReportedAndCanComeBack() {
    List<StoreObject> chain = chain(3);
    contract.fill(chain);
    List<String> heard = new ArrayList<>();
    GarbageStore.Result result = garbage().collect(Options.DEFAULT, heard::add);
    assertThat(result.deleted())
        .isEqualTo(heard)
        .containsAll(chain.stream().map(object -> print(object.path())).toList());
    assertThat(result.bytesFreed()).isPositive();
    assertThat(chain).noneMatch(object -> store().isValid(object.path()));
    contract.fill(chain);
    chain.forEach(this::assertHolds);
  }

  @Test
  void aTemporaryRootKeepsAClosureUntilItIsClosed() {
    GarbageStore garbage = garbage();
    List<StoreObject> chain = chain(3);
    try (var _ = hold(chain.get(1).path())) {
      contract.fill(chain);
      GarbageStore.Liveness liveness = garbage().liveness(Options.DEFAULT);
      assertThat(liveness.live()).containsOnly(chain.get(0).path(), chain.get(1).path());
      assertThat(liveness.dead()).containsOnly(chain.get(2).path());
      garbage.collect();
      chain.subList(0, 2).forEach(this::assertHolds);
    }
    garbage().collect();
    assertThat(chain).noneMatch(object -> store().isValid(object.path()));
  }

  @Test
  void aLinkKeepsAClosureForAsLongAsItStays() throws IOException {
    StorePath kept = fill(text("kept", fill(text("needed"))));
    Path link = contract.linkTo(kept);
    contract.capability(RootStore.class).addPermanentRoot(link, kept);
    assertThat(garbage().roots()).extracting(GarbageStore.Root::path).contains(kept);
    garbage().collect();
    assertThat(Stores.closure(store(), List.of(kept))).hasSize(2);
    Files.delete(link);
    garbage().collect();
    assertThat(store().isValid(kept)).isFalse();
  }

  @Test
  void theOptionsTieDerivationsAndOutputs() {
    StoreObject fixed = fixedOutput("download");
    StorePath derivation = fill(deriverOf(fixed, "curl"));
    StorePath output = fill(new StoreObject(fixed.info().withDeriver(derivation), fixed.nar()));
    GarbageStore garbage = garbage();
    Options neither = new Options(false, false, Long.MAX_VALUE);
    try (var _ = hold(output)) {
      assertThat(garbage.liveness(Options.DEFAULT).dead()).isEmpty();
      assertThat(garbage.liveness(neither).dead()).containsOnly(derivation);
    }
    try (var _ = hold(derivation)) {
      assertThat(garbage.liveness(new Options(true, false, Long.MAX_VALUE)).dead()).isEmpty();
      assertThat(garbage.liveness(neither).dead()).containsOnly(output);
    }
  }

  @Test
  void aLimitStopsEarlyAndLeavesClosuresWhole() {
    List<StoreObject> chain = chain(6);
    contract.fill(chain);
    garbage().collect(new Options(false, true, 1), _ -> {});
    List<StorePath> left = chain.stream().map(StoreObject::path).filter(store()::isValid).toList();
    assertThat(left).isNotEmpty();
    assertThat(Stores.closure(store(), left)).hasSameSizeAs(left);
  }

  @Test
  void deletingTakesJustTheNamedPathsAndNothingThatIsNeeded() {
    StorePath base = fill(text("base"));
    StorePath top = fill(text("top", base));
    StorePath other = fill(text("other"));
    GarbageStore garbage = garbage();
    try (var _ = hold(top)) {
      for (StorePath path : List.of(base, top)) {
        assertThatThrownBy(() -> garbage.delete(List.of(path), Options.DEFAULT, false, _ -> {}))
            .isInstanceOf(StoreException.class);
        assertThat(store().isValid(path)).isTrue();
      }
    }
    garbage.delete(List.of(base, top, path("absent")), Options.DEFAULT, false, _ -> {});
    assertThat(List.of(base, top, other)).filteredOn(store()::isValid).containsOnly(other);
  }

  @Test
  void collectingIsSafeBesideAWriterThatRootsFirst() throws Exception {
    GarbageStore garbage = garbage();
    List<StoreObject> chain = chain(10);
    try (RootStore.TemporaryRoots roots = hold(fill(text("first")))) {
      Runnable writer =
          () -> {
            for (StoreObject object : chain) {
              roots.add(List.of(object.path()));
              fill(object);
            }
          };
      together(List.of(writer, garbage::collect, garbage::collect));
      chain.forEach(this::assertHolds);
    }
  }
}
