package org.graupel.store.overlay.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;
import static org.graupel.store.overlay.internal.Fixtures.NIX;
import static org.graupel.store.overlay.internal.Fixtures.SETTINGS;
import static org.graupel.store.overlay.internal.Fixtures.as;
import static org.graupel.store.overlay.internal.Fixtures.build;
import static org.graupel.store.overlay.internal.Fixtures.derivation;
import static org.graupel.store.overlay.internal.Fixtures.output;
import static org.graupel.store.overlay.internal.Fixtures.text;

import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import java.util.Set;
import org.graupel.runtime.LocalRealiser;
import org.graupel.store.GarbageStore;
import org.graupel.store.GarbageStore.Options;
import org.graupel.store.MaintenanceStore;
import org.graupel.store.MaintenanceStore.Finding;
import org.graupel.store.PathInfo;
import org.graupel.store.QueryStore;
import org.graupel.store.RootStore;
import org.graupel.store.Store;
import org.graupel.store.StoreObject;
import org.graupel.store.StorePath;
import org.graupel.store.Stores;
import org.graupel.store.overlay.Overlays;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;

/** Queries, collection and maintenance across the layers. */
class OverlayUpkeepTest {
  private final Store lower = Stores.open("memory://");
  private final Store overlay = Overlays.of(Stores.open("memory://"), lower);
  private final GarbageStore garbage = as(overlay, GarbageStore.class);
  private final MaintenanceStore maintenance = as(overlay, MaintenanceStore.class);
  private final RootStore roots = as(overlay, RootStore.class);
  private final StorePath base = Stores.add(lower, text("base"));

  @AfterEach
  void closeStores() {
    overlay.close();
    lower.close();
  }

  private void link(StorePath path) {
    roots.addPermanentRoot(overlay.realPath(path).getFileSystem().getPath("/result"), path);
  }

  @Test
  void queriesCoverBothLayers() {
    StorePath below = Stores.add(lower, text("below", base));
    StorePath above = Stores.add(overlay, text("above", base));
    StorePath other = Stores.add(overlay, text("other"));
    QueryStore queries = as(overlay, QueryStore.class);
    assertThat(queries.validPaths()).containsOnly(base, below, above, other);
    assertThat(queries.referrers(base)).containsOnly(below, above);
    assertThat(queries.pathFromHashPart(base.hashPart())).contains(base);
  }

  @Test
  void collectingTakesOnlyFromAboveAndUncoversWhatIsBelow() {
    StorePath above = Stores.add(overlay, text("above", base));
    StorePath both = Stores.add(overlay, output("both", "above"));
    Stores.add(lower, output("both", "below"));
    assertThat(garbage.liveness(Options.DEFAULT))
        .isEqualTo(new GarbageStore.Liveness(Set.of(base, both), Set.of(above)));
    assertThat(garbage.collect().deleted()).containsOnly(NIX.print(above));
    assertThat(overlay.realPath(both)).hasContent("below");
    assertThat(overlay.realPath(base)).hasContent("text of base");
  }

  @Test
  void whatIsAliveByWayOfTheLowerStoreStays() {
    StorePath both = Stores.add(overlay, output("both", "above"));
    Stores.add(lower, output("both", "below"));
    StorePath middle = Stores.add(lower, text("middle", both));
    try (RootStore.TemporaryRoots held = roots.openTemporaryRoots()) {
      held.add(List.of(middle));
      garbage.collect();
      assertThat(overlay.realPath(both)).hasContent("above");
    }
    link(Stores.add(overlay, text("top", middle)));
    garbage.collect();
    assertThat(overlay.realPath(both)).hasContent("above");
  }

  @Test
  void aLowerPathKeepsItsDeriverAbove() {
    StorePath derivation = derivation(overlay, "job", "");
    StoreObject built = output("job", "");
    Stores.add(lower, new StoreObject(built.info().withDeriver(derivation), built.nar()));
    link(Stores.add(overlay, text("top", built.path())));
    assertThat(garbage.collect().deleted()).isEmpty();
    assertThat(garbage.collect(new Options(false, false, Long.MAX_VALUE), _ -> {}).deleted())
        .containsOnly(NIX.print(derivation));
  }

  @Test
  void aLowerPathCannotBeChanged() {
    List<Runnable> changes =
        List.of(
            () -> garbage.delete(List.of(base), Options.DEFAULT, true, _ -> {}),
            () -> maintenance.repair(base, text("base").nar()),
            () -> maintenance.addSignatures(base, Set.of("a:AAAA")));
    for (Runnable change : changes) {
      assertThatThrownBy(change::run).hasMessageContaining("is in the lower store");
    }
  }

  @Test
  void verifyingReportsWhatIsNeededFromBelowAndLeavesItThere() throws IOException {
    StorePath middle = Stores.add(lower, text("middle", base));
    StorePath top = Stores.add(overlay, text("top", middle));
    assertThat(maintenance.verify(true)).isEmpty();
    Files.writeString(lower.realPath(base), "damaged");
    Files.delete(lower.realPath(middle));
    assertThat(maintenance.verify(true))
        .extracting(Finding::path, Finding::kind)
        .containsOnly(tuple(base, Finding.Kind.MODIFIED), tuple(middle, Finding.Kind.MISSING));
    assertThat(Stores.closure(overlay, List.of(top))).hasSize(3);
  }

  @Test
  void registeringAgainAndSigningKeepReferencesToBelow() {
    StoreObject top = output("top", "", base);
    Stores.add(overlay, top);
    StorePath added = Stores.add(lower, text("added"));
    maintenance.register(List.of(output("top", "", added).info()));
    maintenance.addSignatures(top.path(), Set.of("a:AAAA"));
    PathInfo info = Stores.pathInfo(overlay, top.path());
    assertThat(info.references()).containsOnly(base, added);
    assertThat(info.signatures()).containsOnly("a:AAAA");
  }

  @Test
  @EnabledOnOs(OS.LINUX)
  void anOutputIsRepairedFromADerivationBelow() throws Exception {
    StorePath out = build(overlay, derivation(lower, "job", "echo $1 >$out", base));
    Files.writeString(overlay.realPath(out), "damaged");
    try (LocalRealiser realiser = new LocalRealiser(overlay, SETTINGS, _ -> {})) {
      maintenance.repair(out, realiser);
    }
    assertThat(overlay.realPath(out)).hasContent(NIX.print(base));
    assertThat(Stores.pathInfo(overlay, out).references()).containsOnly(base);
  }
}
