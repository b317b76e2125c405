package org.graupel.store.local;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.graupel.store.local.Fixtures.NIX;
import static org.graupel.store.local.Fixtures.path;
import static org.graupel.store.local.Fixtures.text;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.Set;
import org.graupel.store.BuildStore;
import org.graupel.store.GarbageStore;
import org.graupel.store.GarbageStore.Options;
import org.graupel.store.GarbageStore.Root;
import org.graupel.store.Hash;
import org.graupel.store.HashAlgorithm;
import org.graupel.store.MaintenanceStore;
import org.graupel.store.MaintenanceStore.Finding;
import org.graupel.store.Nar;
import org.graupel.store.PathInfo;
import org.graupel.store.RootStore;
import org.graupel.store.Store;
import org.graupel.store.StoreObject;
import org.graupel.store.StorePath;
import org.graupel.store.Stores;
import org.graupel.store.internal.util.FileTrees;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/** Collection and maintenance on disk, where other programs and crashes leave their marks. */
@EnabledOnOs(OS.LINUX)
@Timeout(120)
class UpkeepTest {
  @TempDir Path temp;
  private Store store;
  private GarbageStore garbage;
  private MaintenanceStore maintenance;
  private Path objects;
  private Path state;

  @BeforeEach
  void open() {
    store = Stores.open(temp + "/root");
    garbage = store.capability(GarbageStore.class).orElseThrow();
    maintenance = store.capability(MaintenanceStore.class).orElseThrow();
    objects = temp.resolve("root/nix/store");
    state = temp.resolve("root/nix/var/nix");
  }

  @AfterEach
  void close() throws IOException {
    store.close();
    FileTrees.delete(temp.resolve("root"));
  }

  private StoreObject tree(String name) throws IOException {
    Path files = temp.resolve("tree");
    if (!Files.exists(files)) {
      Fixtures.tree(files);
    }
    return StoreObject.source(NIX, name, files, Nar.Filter.ALL, Set.of());
  }

  private static void overwrite(Path file, String text) throws IOException {
    var mode = Files.getPosixFilePermissions(file);
    Files.setPosixFilePermissions(file, PosixFilePermissions.fromString("rw-------"));
    Files.writeString(file, text);
    Files.setPosixFilePermissions(file, mode);
  }

  @Test
  void aRunningProgramKeepsWhatItUsesUnderEitherName() throws Exception {
    StorePath folder = Stores.add(store, tree("working-folder"));
    StorePath opened = Stores.add(store, text("opened"));
    StorePath named = Stores.add(store, text("named-in-a-variable"));
    StorePath unused = Stores.add(store, text("unused"));
    ProcessBuilder plain =
        new ProcessBuilder("sleep", "100").redirectInput(store.realPath(opened).toFile());
    plain.environment().put("TOOLS", "/bin:" + NIX.print(named) + "/bin");
    Process outside = plain.start();
    Process inside =
        new ProcessBuilder(
                ("bwrap --die-with-parent --ro-bind /usr /usr --ro-bind /bin /bin --ro-bind /lib /lib"
                        + " --ro-bind-try /lib64 /lib64 --ro-bind %s /nix/store --chdir %s/bin"
                        + " /usr/bin/env -i /bin/cat")
                    .formatted(objects, NIX.print(folder))
                    .split(" ", -1))
            .start();
    try {
      inside.outputWriter().append("up\n").flush();
      assertThat(inside.inputReader().readLine()).isEqualTo("up");
      assertThat(garbage.roots()).contains(new Root("/proc/" + outside.pid() + "/fd/0", opened));
      assertThat(garbage.collect().deleted()).containsExactly(NIX.print(unused));
    } finally {
      inside.getOutputStream().close();
      inside.waitFor();
      outside.destroyForcibly().waitFor();
    }
    assertThat(garbage.collect().deleted()).hasSize(3);
  }

  @Test
  void everyKindOfPermanentRootCounts() throws IOException {
    List<StorePath> paths =
        List.of("direct", "inner", "relative", "named", "aliased").stream()
            .map(name -> Stores.add(store, text(name)))
            .toList();
    Path roots = Files.createDirectories(state.resolve("gcroots/deep/down"));
    Files.createSymbolicLink(roots.resolve("a"), Path.of(NIX.print(paths.get(0))));
    Files.createSymbolicLink(roots.resolve("b"), Path.of(NIX.print(paths.get(1)), "bin/x"));
    Files.createSymbolicLink(roots.resolve("c"), roots.relativize(store.realPath(paths.get(2))));
    Files.createFile(roots.resolve(paths.get(3).toString()));
    Path alias = Files.createSymbolicLink(temp.resolve("alias"), temp.resolve("root"));
    try (Store aliased = Stores.open(alias.toString())) {
      RootStore rootStore = aliased.capability(RootStore.class).orElseThrow();
      rootStore.addPermanentRoot(temp.resolve("result"), paths.get(4));
    }
    Path file = Files.createFile(temp.resolve("file"));
    Files.createSymbolicLink(roots.resolve("through-a-file"), file.resolve("x/y"));
    Files.createSymbolicLink(roots.resolve("loop"), Path.of("loop"));
    Files.createSymbolicLink(roots.resolve("invalid"), Path.of(NIX.print(path("invalid"))));
    assertThat(garbage.roots()).map(Root::path).containsExactlyInAnyOrderElementsOf(paths);
    assertThat(garbage.collect().deleted()).isEmpty();
  }

  private void leaveDebris(StorePath lost) throws IOException {
    Files.writeString(state.resolve("temproots/1-dead"), NIX.print(lost) + "\0");
    FileTrees.canonicalise(Fixtures.tree(objects.resolve("tmp-1-dead")));
    FileTrees.canonicalise(Fixtures.tree(store.realPath(lost)));
    Files.createFile(objects.resolve(lost + ".lock"));
  }

  @Test
  void aCollectionClearsDebrisButNothingInUse() throws Exception {
    BuildStore builds = store.capability(BuildStore.class).orElseThrow();
    StorePath building = text("building").path();
    try (BuildStore.Locks _ = builds.lock(List.of(building));
        BuildStore.Scratch scratch = builds.openScratch()) {
      Files.writeString(store.realPath(building), "half");
      leaveDebris(path("lost"));
      Files.writeString(store.realPath(text("Cargo.lock").path()), "not a lock");
      assertThat(garbage.collect().deleted()).hasSize(4);
      assertThat(Fixtures.entries(objects))
          .containsExactlyInAnyOrder(
              scratch.folder(), store.realPath(building), objects.resolve(building + ".lock"));
    }
    assertThat(state.resolve("temproots")).isEmptyDirectory();
  }

  @Test
  void anEntryThatCannotBeDeletedIsReportedAndHoldsUpNoOther() throws Exception {
    StorePath unused = Stores.add(store, text("unused"));
    // Two trees, one moved into the other, are deeper than any file name can reach.
    Path levels = Path.of(("n".repeat(200) + "/").repeat(12));
    Files.createDirectories(temp.resolve("inner").resolve(levels));
    Path bottom = Files.createDirectories(objects.resolve("deep").resolve(levels));
    Files.move(temp.resolve("inner"), bottom.resolve("inner"));
    try {
      assertThatThrownBy(garbage::collect).hasMessageContaining(objects + "/deep");
      assertThat(store.realPath(unused)).doesNotExist();
    } finally {
      Files.move(bottom.resolve("inner"), temp.resolve("inner"));
    }
  }

  @Test
  void theNextWriterClearsWhatAKilledOneLeft() throws IOException {
    leaveDebris(path("lost"));
    Path toRegister = Files.writeString(store.realPath(text("in-place").path()), "mine");
    Path added = store.realPath(Stores.add(store, text("a")));
    assertThat(Fixtures.entries(objects)).containsExactlyInAnyOrder(added, toRegister);
    assertThat(state.resolve("temproots")).isEmptyDirectory();
  }

  @Test
  void anInterruptedCollectionLeavesASoundStoreAndNoLock() throws IOException {
    store.add(Fixtures.chain(5));
    Files.createFile(objects.resolve("debris"));
    assertThatThrownBy(
            () -> garbage.collect(Options.DEFAULT, _ -> Thread.currentThread().interrupt()))
        .hasMessageContaining("interrupted");
    assertThat(Thread.interrupted()).isTrue();
    assertThat(maintenance.verify(true)).isEmpty();
    assertThat(garbage.collect().deleted()).hasSize(5);
  }

  @Test
  void aPathThatGainsAReferrerDuringACollectionStays() throws IOException {
    StorePath old = Stores.add(store, text("old"));
    Files.createFile(objects.resolve("debris"));
    garbage.collect(Options.DEFAULT, _ -> Stores.add(store, text("new", old)));
    assertThat(Stores.closure(store, List.of(text("new", old).path()))).hasSize(2);
    assertThat(maintenance.verify(true)).isEmpty();
  }

  @Test
  void damageToASharedFileIsNotSpread() throws IOException {
    StorePath damaged = Stores.add(store, tree("damaged"));
    maintenance.optimise();
    overwrite(store.realPath(damaged).resolve("bin/tool"), "??");
    StorePath sound = Stores.add(store, tree("sound"));
    maintenance.optimise();
    assertThat(maintenance.verify(true)).map(Finding::path).containsExactly(damaged);
    maintenance.repair(damaged, tree("damaged").nar());
    assertThat(maintenance.verify(true)).isEmpty();
    for (StorePath path : List.of(damaged, sound)) {
      for (Path folder : List.of(store.realPath(path), store.realPath(path).resolve("bin"))) {
        assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(folder)))
            .isEqualTo("r-xr-xr-x");
        assertThat(Files.getLastModifiedTime(folder).toMillis()).isEqualTo(1000);
      }
    }
  }

  @Test
  void aRealiserRepairsAPathOrLeavesItAsItWas() throws Exception {
    StoreObject object = text("a");
    StorePath path = Stores.add(store, object);
    maintenance.addSignatures(path, Set.of("key:c2ln"));
    overwrite(store.realPath(path), "damaged");
    assertThatThrownBy(() -> maintenance.repair(path, _ -> List.of()))
        .hasMessageContaining("cannot repair");
    assertThat(store.isValid(path)).isTrue();
    maintenance.repair(
        path,
        _ -> {
          Stores.add(store, object);
          return List.of();
        });
    assertThat(store.realPath(path)).hasContent("text of a");
    assertThat(Stores.pathInfo(store, path).signatures()).containsExactly("key:c2ln");
  }

  @Test
  void verifyingFillsInAMissingHash() throws IOException {
    PathInfo whole = text("a").info();
    Files.writeString(store.realPath(whole.path()), "text of a");
    Nar.Digest unknown = new Nar.Digest(Hash.zero(HashAlgorithm.SHA256), 0);
    maintenance.register(List.of(PathInfo.of(whole.path(), unknown, Set.of())));
    assertThat(maintenance.verify(true)).isEmpty();
    assertThat(Stores.pathInfo(store, whole.path()))
        .returns(whole.narHash(), PathInfo::narHash)
        .returns(whole.narSize(), PathInfo::narSize);
  }

  @Test
  void anUpdateCannotCloseACycle() {
    List<StoreObject> chain = Fixtures.chain(3);
    store.add(chain);
    PathInfo first = chain.getFirst().info();
    Nar.Digest digest = new Nar.Digest(first.narHash(), first.narSize());
    PathInfo looped = PathInfo.of(first.path(), digest, Set.of(chain.getLast().path()));
    assertThatThrownBy(() -> maintenance.register(List.of(looped))).hasMessageContaining("cycle");
    assertThat(Stores.pathInfo(store, first.path()).references()).isEmpty();
  }

  @Test
  void aReadOnlyStoreIsVerifiedWithoutAChange() throws IOException {
    StorePath path = Stores.add(store, text("a"));
    Files.delete(store.realPath(path));
    try (Store reader = Stores.open(temp + "/root?read-only=true")) {
      MaintenanceStore checks = reader.capability(MaintenanceStore.class).orElseThrow();
      assertThat(checks.verify(true)).map(Finding::kind).containsExactly(Finding.Kind.MISSING);
      assertThatThrownBy(checks::optimise).hasMessageContaining("read-only");
      assertThat(reader.capability(GarbageStore.class)).isEmpty();
    }
    assertThat(store.isValid(path)).isTrue();
  }
}
