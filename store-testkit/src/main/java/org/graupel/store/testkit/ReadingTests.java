package org.graupel.store.testkit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.Collections;
import java.util.List;
import java.util.Set;
import org.graupel.store.ContentAddress;
import org.graupel.store.Derivation;
import org.graupel.store.Nar;
import org.graupel.store.NarSource;
import org.graupel.store.PathInfo;
import org.graupel.store.StoreException;
import org.graupel.store.StoreObject;
import org.graupel.store.StorePath;
import org.graupel.store.Stores;
import org.junit.jupiter.api.Test;

/** What any store must give back, however it was filled. */
abstract class ReadingTests extends ContractTestBase {
  ReadingTests(StoreContract contract) {
    super(contract);
  }

  @Test
  void anUnknownPathIsNotValidAndHasNoNar() {
    StorePath absent = path("absent");
    assertThat(store().isValid(absent)).isFalse();
    assertThat(store().queryPathInfo(absent)).isEmpty();
    assertThatThrownBy(() -> Nar.digest(store().nar(absent))).isInstanceOf(StoreException.class);
  }

  @Test
  void aPathThatWasAskedForInVainCanBecomeValid() {
    StoreObject late = text("late");
    assertThat(store().queryPathInfo(late.path())).isEmpty();
    fill(late);
    assertHolds(late);
  }

  @Test
  void aPathIsNotValidUnderAnotherName() {
    StorePath path = fill(text("a"));
    StorePath renamed = StorePath.parse(path.hashPart() + "-b");
    assertThat(store().isValid(renamed)).isFalse();
    assertThat(store().queryPathInfo(renamed)).isEmpty();
  }

  @Test
  void everyKindOfObjectComesBackUnchanged() {
    List<StoreObject> objects =
        List.of(
            object("tree", NarFixtures.nar(NarFixtures.oddTree())),
            object("empty", NarFixtures.nar(NarFixtures.file(""))),
            object("program", NarFixtures.nar(NarFixtures.executable("#!"))),
            object("folder", NarFixtures.nar(NarFixtures.directory())),
            object("dangling", NarFixtures.nar(NarFixtures.link("../nowhere"))));
    contract.fill(objects);
    objects.forEach(this::assertHolds);
  }

  @Test
  void aPathMayHaveAnyValidName() {
    List<StoreObject> objects =
        List.of(text("+-._?=aZ9"), text(".hidden"), text("a.narinfo"), text("n".repeat(211)));
    contract.fill(objects);
    objects.forEach(this::assertHolds);
  }

  /** The registration time and {@code ultimate} are not compared, since each store sets its own. */
  @Test
  void referencesDeriverAndSignaturesAreKept() {
    StoreObject other = text("other");
    String signature = "A".repeat(86) + "==";
    PathInfo info =
        new PathInfo(
            path("self"),
            other.info().narHash(),
            other.info().narSize(),
            Set.of(path("self"), other.path()),
            path("self.drv"),
            null,
            null,
            false,
            Set.of("one-1:" + signature, "two-1:" + signature));
    contract.fill(List.of(other, new StoreObject(info, other.nar())));
    assertThat(portableInfo(info.path())).isEqualTo(info);
  }

  @Test
  void contentAddressesAreKept() {
    NarSource nar = NarFixtures.nar(NarFixtures.directory());
    Nar.Digest digest = Nar.digest(nar);
    ContentAddress address = new ContentAddress(ContentAddress.Method.NAR, digest.hash());
    PathInfo source =
        PathInfo.of(store().directory().fixedOutputPath("source", address), digest, Set.of());
    for (StoreObject object :
        List.of(
            text("text"),
            fixedOutput("flat"),
            new StoreObject(source.withContentAddress(address), nar))) {
      assertThat(portableInfo(fill(object))).isEqualTo(object.info());
    }
  }

  @Test
  void aDerivationCanBeReadBack() {
    Derivation derivation = deriverOf(fixedOutput("download"), "/bin/sh");
    assertThat(Stores.readDerivation(store(), fill(derivation))).isEqualTo(derivation);
  }

  @Test
  void aClosureHasEachPathAfterItsReferences() {
    List<StoreObject> chain = chain(30);
    contract.fill(chain);
    assertThat(Stores.closure(store(), List.of(chain.getLast().path())))
        .extracting(PathInfo::path)
        .isEqualTo(chain.stream().map(StoreObject::path).toList());
  }

  @Test
  void threadsMayReadOnePathAtOnce() throws Exception {
    StoreObject tree = object("tree", NarFixtures.nar(NarFixtures.oddTree()));
    fill(tree);
    together(Collections.nCopies(4, () -> assertHolds(tree)));
  }

  @Test
  void aNarThatIsLeftUnfinishedSparesTheStore() throws Exception {
    StoreObject tree = object("tree", NarFixtures.nar(NarFixtures.oddTree()));
    try (var in = store().nar(fill(tree)).open()) {
      assertThat(in.readNBytes(100)).hasSize(100);
    }
    assertHolds(tree);
  }

  @Test
  void anUnknownCapabilityIsAbsent() {
    assertThat(store().capability(ContractTestBase.class)).isEmpty();
  }

  @Test
  void closingTwiceIsHarmlessAndTheNameStays() {
    String uri = store().uri();
    store().close();
    store().close();
    assertThat(store().uri()).isNotBlank().isEqualTo(uri);
  }

  private PathInfo portableInfo(StorePath path) {
    return Stores.pathInfo(store(), path).withRegistrationTime(null).withUltimate(false);
  }
}
