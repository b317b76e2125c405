package org.graupel.store.testkit;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.graupel.store.BuildStore;
import org.graupel.store.LogStore;
import org.graupel.store.Nar;
import org.graupel.store.NarSource;
import org.graupel.store.RootStore;
import org.graupel.store.StoreException;
import org.graupel.store.StoreObject;
import org.graupel.store.StorePath;
import org.graupel.store.Stores;
import org.junit.jupiter.api.Test;

/** The contracts of what builds use: {@link BuildStore}, {@link LogStore}, {@link RootStore}. */
abstract class BuildTests extends ContractTestBase {
  BuildTests(StoreContract contract) {
    super(contract);
  }

  private BuildStore builds() {
    return contract.capability(BuildStore.class);
  }

  @Test
  void outputsAreMovedInAndRegisteredTogetherInAnyOrder() throws Exception {
    StoreObject out = object("out", NarFixtures.nar(NarFixtures.oddTree()), path("out"));
    StoreObject dev = object("dev", NarFixtures.nar(NarFixtures.file("header")), out.path());
    build(dev, out);
    assertHolds(out);
    assertHolds(dev);
    assertThat(Files.getLastModifiedTime(store().realPath(out.path())).toMillis()).isEqualTo(1000);
  }

  @Test
  void anOutputMayReferToWhatWasAddedAndStaysAsItIs() throws Exception {
    StoreObject first =
        object("out", NarFixtures.nar(NarFixtures.file("first")), fill(text("input")));
    build(first);
    build(object("out", NarFixtures.nar(NarFixtures.file("second"))));
    assertHolds(first);
    assertThat(Stores.closure(store(), List.of(first.path()))).hasSize(2);
  }

  @Test
  void aMissingReferenceRegistersNoOutput() {
    builds();
    NarSource nar = NarFixtures.nar(NarFixtures.file(""));
    assertThatThrownBy(() -> build(object("a", nar), object("b", nar, path("gone"))))
        .isInstanceOf(StoreException.class);
    assertThat(store().isValid(path("a"))).isFalse();
    assertThat(store().isValid(path("b"))).isFalse();
  }

  @Test
  void locksAreTakenAllOrNoneAndLastUntilAnyThreadClosesThem() throws Exception {
    BuildStore.Locks held = builds().lock(List.of(path("b")));
    assertThat(builds().tryLock(List.of(path("a"), path("b")))).isEmpty();
    builds().tryLock(List.of(path("a"))).orElseThrow().close();
    together(List.of(held::close));
    builds().tryLock(List.of(path("a"), path("b"))).orElseThrow().close();
  }

  @Test
  void waitingForALockCanBeInterrupted() throws Exception {
    BuildStore builds = builds();
    try (var _ = builds.lock(List.of(path("a")))) {
      Thread.currentThread().interrupt();
      assertThatThrownBy(() -> builds.lock(List.of(path("a"))))
          .isInstanceOf(InterruptedException.class);
    } finally {
      Thread.interrupted();
    }
  }

  @Test
  void addingALockedPathWaitsForItsBuild() throws Exception {
    StoreObject built = object("out", NarFixtures.nar(NarFixtures.file("built")));
    StoreObject added = object("out", NarFixtures.nar(NarFixtures.file("added")));
    try (ExecutorService thread = Executors.newSingleThreadExecutor()) {
      Future<StorePath> adding;
      try (BuildStore.Locks locks = builds().lock(List.of(built.path()));
          BuildStore.Scratch scratch = builds().openScratch()) {
        adding = thread.submit(() -> Stores.add(store(), added));
        assertThatThrownBy(() -> adding.get(50, TimeUnit.MILLISECONDS))
            .isInstanceOf(TimeoutException.class);
        locks.register(List.of(unpack(built, scratch)));
      }
      adding.get();
    }
    assertHolds(built);
  }

  @Test
  void aScratchFolderStartsEmptyAndGoesWithItsContents() throws IOException {
    Path files;
    try (BuildStore.Scratch scratch = builds().openScratch();
        BuildStore.Scratch other = builds().openScratch()) {
      files = unpack(text("a"), scratch).files();
      assertThat(other.folder()).isEmptyDirectory();
    }
    assertThat(Files.exists(files, LinkOption.NOFOLLOW_LINKS)).isFalse();
  }

  @Test
  void theLastLogIsKept() throws IOException {
    LogStore logs = contract.capability(LogStore.class);
    assertThat(logs.readLog(path("absent.drv"))).isEmpty();
    assumeTrue(store().isWritable(), "the store is not writable");
    StorePath derivation = fill(deriverOf(fixedOutput("download"), "curl"));
    for (String log : List.of("the first build", "second")) {
      try (OutputStream out = logs.writeLog(derivation)) {
        out.write(log.getBytes(UTF_8));
      }
    }
    try (InputStream in = logs.readLog(derivation).orElseThrow()) {
      assertThat(in).hasContent("second");
    }
  }

  @Test
  void aRootCanBeFollowedAndReplacesOnlyOtherRoots() throws IOException {
    RootStore roots = contract.capability(RootStore.class);
    StorePath a = fill(text("a"));
    StorePath b = fill(text("b"));
    Path link = contract.linkTo(a);
    roots.addPermanentRoot(link, a);
    roots.addPermanentRoot(link, b);
    assertThatThrownBy(() -> roots.addPermanentRoot(link, path("absent")))
        .isInstanceOf(StoreException.class);
    assertThat(link).isSymbolicLink().hasContent("text of b");
    Path own = Files.writeString(link.resolveSibling("notes"), "mine");
    assertThatThrownBy(() -> roots.addPermanentRoot(own, b)).isInstanceOf(StoreException.class);
    assertThat(own).hasContent("mine");
  }

  private void build(StoreObject... objects) throws IOException, InterruptedException {
    List<StorePath> paths = Arrays.stream(objects).map(StoreObject::path).toList();
    try (BuildStore.Locks locks = builds().lock(paths);
        BuildStore.Scratch scratch = builds().openScratch()) {
      List<BuildStore.Output> outputs = new ArrayList<>();
      for (StoreObject object : objects) {
        outputs.add(unpack(object, scratch));
      }
      locks.register(outputs);
    }
  }

  private static BuildStore.Output unpack(StoreObject object, BuildStore.Scratch scratch)
      throws IOException {
    Path files = scratch.folder().resolve(object.path().name());
    try (InputStream in = object.nar().open()) {
      Nar.restore(in, files);
    }
    return new BuildStore.Output(object.info(), files);
  }
}
