package org.graupel.store.testkit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;
import static org.graupel.store.testkit.NarFixtures.directory;
import static org.graupel.store.testkit.NarFixtures.entry;
import static org.graupel.store.testkit.NarFixtures.file;
import static org.junit.jupiter.api.Assumptions.abort;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.Set;
import org.graupel.store.MaintenanceStore;
import org.graupel.store.MaintenanceStore.Finding;
import org.graupel.store.StoreException;
import org.graupel.store.StoreObject;
import org.graupel.store.StorePath;
import org.graupel.store.Stores;
import org.junit.jupiter.api.Test;

/** The contract of {@link MaintenanceStore}. */
abstract class MaintenanceTests extends ContractTestBase {
  MaintenanceTests(StoreContract contract) {
    super(contract);
  }

  private MaintenanceStore maintenance() {
    return contract.capability(MaintenanceStore.class);
  }

  @Test
  void changedContentsAreFoundAndRepairedWithTheRightNarOnly() {
    MaintenanceStore maintenance = maintenance();
    StoreObject object = text("a");
    Path files = store().realPath(fill(object));
    assertThat(maintenance.verify(true)).isEmpty();
    behindTheStore(
        () -> {
          Files.setPosixFilePermissions(files, PosixFilePermissions.fromString("rw-r--r--"));
          Files.writeString(files, "damaged");
        });
    assertThat(maintenance.verify(false)).isEmpty();
    assertThat(maintenance.verify(true))
        .extracting(Finding::path, Finding::kind)
        .containsExactly(tuple(object.path(), Finding.Kind.MODIFIED));
    assertThatThrownBy(() -> maintenance.repair(object.path(), text("b").nar()))
        .isInstanceOf(StoreException.class);
    assertThat(files).hasContent("damaged");
    maintenance.repair(object.path(), object.nar());
    assertHolds(object);
  }

  @Test
  void aPathWithoutFilesIsForgottenUnlessItIsNeeded() {
    MaintenanceStore maintenance = maintenance();
    StorePath needed = fill(text("needed"));
    StorePath unneeded = fill(text("unneeded"));
    fill(text("user", needed));
    behindTheStore(() -> Files.delete(store().realPath(needed)));
    behindTheStore(() -> Files.delete(store().realPath(unneeded)));
    assertThat(maintenance.verify(false))
        .extracting(Finding::path, Finding::kind)
        .containsOnly(tuple(needed, Finding.Kind.MISSING), tuple(unneeded, Finding.Kind.FORGOTTEN));
    assertThat(List.of(needed, unneeded)).filteredOn(store()::isValid).containsOnly(needed);
  }

  @Test
  void optimisingChangesNoContents() {
    MaintenanceStore maintenance = maintenance();
    String same = "same".repeat(2000);
    List<StoreObject> objects =
        List.of(
            object("a", NarFixtures.nar(directory(entry("x", file(same)), entry("y", file(same))))),
            object("b", NarFixtures.nar(directory(entry("x", NarFixtures.executable(same))))));
    contract.fill(objects);
    maintenance.optimise();
    assertThat(maintenance.optimise().filesLinked()).isZero();
    objects.forEach(this::assertHolds);
  }

  @Test
  void filesInPlaceAreRegisteredInAnyOrder() {
    MaintenanceStore maintenance = maintenance();
    StoreObject base = text("base", fill(text("old")));
    StoreObject top = text("top", base.path());
    behindTheStore(() -> Files.writeString(store().realPath(top.path()), "text of top"));
    assertThatThrownBy(() -> maintenance.register(List.of(top.info(), base.info())))
        .isInstanceOf(StoreException.class);
    assertThat(store().isValid(top.path())).isFalse();
    behindTheStore(() -> Files.writeString(store().realPath(base.path()), "text of base"));
    maintenance.register(List.of(top.info(), base.info()));
    assertHolds(top);
    assertHolds(base);
  }

  @Test
  void signaturesAccumulate() {
    MaintenanceStore maintenance = maintenance();
    StorePath path = fill(text("a"));
    List<String> signatures =
        List.of("one:" + "A".repeat(86) + "==", "two:" + "A".repeat(86) + "==");
    signatures.forEach(signature -> maintenance.addSignatures(path, Set.of(signature)));
    assertThat(Stores.pathInfo(store(), path).signatures()).hasSameElementsAs(signatures);
  }

  private interface Change {
    void make() throws IOException;
  }

  private static void behindTheStore(Change change) {
    try {
      change.make();
    } catch (IOException | UnsupportedOperationException e) {
      abort("the store's files cannot be changed from here: " + e);
    }
  }
}
