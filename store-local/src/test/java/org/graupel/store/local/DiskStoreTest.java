package org.graupel.store.local;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.graupel.store.local.Fixtures.path;
import static org.graupel.store.local.Fixtures.text;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.graupel.store.BuildStore;
import org.graupel.store.Nar;
import org.graupel.store.NarSource;
import org.graupel.store.RootStore;
import org.graupel.store.Store;
import org.graupel.store.StoreException;
import org.graupel.store.StorePath;
import org.graupel.store.Stores;
import org.graupel.store.internal.util.FileTrees;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;

@EnabledOnOs(OS.LINUX)
class DiskStoreTest extends StoreBehaviour {
  @Override
  Store open() {
    return Stores.open(temp.toString());
  }

  @Test
  void instancesShareTheirPathsAndLocks() throws Exception {
    try (Store other = open()) {
      assertThat(other.isValid(Stores.add(store, text("a")))).isTrue();
      other.capability(BuildStore.class).orElseThrow().lock(List.of(path("b")));
      assertThat(builds.tryLock(List.of(path("b")))).isEmpty();
    }
    assertThat(builds.tryLock(List.of(path("b")))).isPresent();
  }

  @Test
  void closingReleasesRootsLocksAndScratchFolders() throws Exception {
    store.capability(RootStore.class).orElseThrow().openTemporaryRoots().add(List.of(path("a")));
    builds.lock(List.of(path("a")));
    builds.openScratch();
    store.close();
    assertThat(objects()).isEmpty();
    assertThat(temp.resolve("nix/var/nix/temproots")).isEmptyDirectory();
  }

  @Test
  void unprivilegedProcessesCreateAndFillOneStoreAtOnce() throws Exception {
    Path root = temp.resolve("nix/guests");
    for (Process guest : List.of(Guest.start(root, "one"), Guest.start(root, "two"))) {
      String said = new String(guest.getInputStream().readAllBytes(), UTF_8);
      assertThat(guest.waitFor()).as(said).isZero();
    }
    try (Store shared = Stores.open(root.toString())) {
      assertThat(shared.isValid(Fixtures.source(Fixtures.tree(temp.resolve("tree"))).path()))
          .isTrue();
      List<Path> objects = Fixtures.entries(root.resolve("nix/store"));
      assertThat(objects).hasSize(Guest.CHAIN + 2);
      for (Path files : objects) {
        StorePath path = StorePath.parse(files.getFileName().toString());
        assertThat(Stores.pathInfo(shared, path).narHash())
            .isEqualTo(Nar.digest(NarSource.of(files)).hash());
      }
    }
  }

  @Test
  void aNewerSchemaIsRefusedUntouched() throws IOException {
    Path database = Files.createDirectories(temp.resolve("new/nix/var/nix/db"));
    Path schema = Files.writeString(database.resolve("schema"), "11");
    assertThatThrownBy(() -> Stores.open(temp + "/new")).hasMessageContaining("is version 11");
    assertThat(FileTrees.children(database)).containsExactly(schema);
    assertThat(temp.resolve("new/nix/store")).doesNotExist();
  }

  @Test
  void aReadOnlyStoreWritesNothingAndSeesLaterPaths() throws IOException {
    StorePath first = Stores.add(store, text("a"));
    store.close();
    List<Path> before = FileTrees.children(temp.resolve("nix/var/nix/db"));
    try (Store reader = Stores.open("local?read-only=true&root=" + temp)) {
      assertThat(reader.isValid(first)).isTrue();
      assertThat(reader.capability(BuildStore.class)).isEmpty();
      assertThatThrownBy(() -> Stores.add(reader, text("b"))).hasMessageContaining("read-only");
      assertThat(FileTrees.children(temp.resolve("nix/var/nix/db"))).hasSameElementsAs(before);
      store = open();
      assertThat(reader.isValid(Stores.add(store, text("b")))).isTrue();
    }
    assertThatThrownBy(() -> Stores.open(temp + "/none?read-only=true"))
        .hasMessageContaining("does not exist");
  }

  @Test
  void theRootMayHaveAnyName() {
    try (Store odd = Stores.open("local?root=" + temp + "/nix/a%20%3Fb%23%25'%C3%A9")) {
      assertThat(odd.realPath(Stores.add(odd, text("a")))).hasContent("text of a");
    }
  }

  @Test
  void aDamagedDatabaseIsNamed() throws IOException {
    store.close();
    Files.writeString(temp.resolve("nix/var/nix/db/db.sqlite"), "rubbish".repeat(1000));
    store = open();
    assertThatThrownBy(() -> store.isValid(path("a")))
        .isInstanceOf(StoreException.class)
        .hasMessageContaining("db.sqlite");
  }
}
