package org.graupel.store.local;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.graupel.store.local.Fixtures.NIX;
import static org.graupel.store.local.Fixtures.chain;
import static org.graupel.store.local.Fixtures.output;
import static org.graupel.store.local.Fixtures.path;
import static org.graupel.store.local.Fixtures.source;
import static org.graupel.store.local.Fixtures.text;
import static org.graupel.store.local.Fixtures.tree;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Instant;
import java.util.List;
import java.util.Set;
import org.graupel.store.BuildStore;
import org.graupel.store.Bytes;
import org.graupel.store.Nar;
import org.graupel.store.NarSource;
import org.graupel.store.PathInfo;
import org.graupel.store.RootStore;
import org.graupel.store.Store;
import org.graupel.store.StoreException;
import org.graupel.store.StoreObject;
import org.graupel.store.StorePath;
import org.graupel.store.Stores;
import org.graupel.store.internal.util.FileTrees;
import org.graupel.store.testkit.StoreContract;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What a local store does beyond the contract, on disk and in memory alike. */
abstract class StoreBehaviour extends StoreContract {
  @TempDir Path temp;
  Store store;
  BuildStore builds;

  abstract Store open();

  @Override
  protected Store openStore(Path folder) {
    store = open();
    builds = store.capability(BuildStore.class).orElseThrow();
    return store;
  }

  @AfterEach
  void closeStore() throws IOException {
    store.close();
    FileTrees.delete(temp.resolve("nix"));
  }

  List<Path> objects() throws IOException {
    return Fixtures.entries(store.realPath(path("x")).getParent());
  }

  private static void assertCanonical(Path root) throws IOException {
    for (String name : List.of("", "bin", "bin/tool", "stray")) {
      assertThat(Files.getLastModifiedTime(root.resolve(name), NOFOLLOW_LINKS).toMillis())
          .isEqualTo(1000);
      assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(root.resolve(name))))
          .isEqualTo(name.equals("stray") ? "r--r--r--" : "r-xr-xr-x");
    }
  }

  @Test
  void anAddedTreeIsCanonicalAndUnchanged() throws IOException {
    StoreObject object = source(tree(temp.resolve("tree")));
    Path files = store.realPath(Stores.add(store, object));
    assertThat(Nar.digest(NarSource.of(files)).hash()).isEqualTo(object.info().narHash());
    assertCanonical(files);
    assertThat(objects()).containsExactly(files);
  }

  @Test
  void everyFieldOfAnInfoIsKept() {
    StoreObject other = text("other");
    PathInfo info =
        new PathInfo(
            path("self"),
            other.info().narHash(),
            other.info().narSize(),
            Set.of(path("self"), other.path()),
            path("self.drv"),
            null,
            Instant.ofEpochSecond(1234),
            true,
            Set.of("a:x", "b:y"));
    store.add(List.of(other, new StoreObject(info, other.nar())));
    assertThat(store.queryPathInfo(info.path())).contains(info);
    assertThat(Stores.pathInfo(store, other.path()).withRegistrationTime(null))
        .isEqualTo(other.info());
    assertThat(store.queryPathInfo(path("absent"))).isEmpty();
  }

  @Test
  void aLongChainIsAddedAtOnceAndClosedOverInOrder() {
    List<StoreObject> chain = chain(1100);
    store.add(chain);
    try (Store copy = Stores.open("memory://")) {
      Stores.copyClosure(store, copy, List.of(chain.getLast().path()));
      assertThat(Stores.closure(copy, List.of(chain.getLast().path())).stream().map(PathInfo::path))
          .isEqualTo(chain.stream().map(StoreObject::path).toList());
    }
  }

  private void assertRefused(StoreObject object, String phrase) throws IOException {
    assertThatThrownBy(() -> Stores.add(store, object))
        .isInstanceOf(StoreException.class)
        .hasMessageContaining(phrase);
    assertThat(store.isValid(object.path())).isFalse();
    assertThat(objects()).isEmpty();
  }

  @Test
  void whatIsRefusedLeavesNothingBehind() throws IOException {
    StoreObject a = text("a");
    StoreObject b = text("b");
    assertRefused(new StoreObject(a.info(), b.nar()), "hash mismatch importing path");
    assertRefused(new StoreObject(a.info(), InputStream::nullInputStream), "unexpected end");
    assertRefused(text("c", a.path()), "references path '" + NIX.print(a.path()));
    assertRefused(text("broken.drv"), "error parsing derivation");
    PathInfo forged = PathInfo.of(a.path(), Nar.digest(b.nar()), Set.of());
    assertRefused(
        new StoreObject(forged.withContentAddress(a.info().contentAddress()), b.nar()),
        "ca hash mismatch");
    assertRefused(
        new StoreObject(forged.withContentAddress(b.info().contentAddress()), b.nar()),
        "ca path mismatch");
  }

  @Test
  void debrisAtAnInvalidPathIsReplaced() throws IOException {
    StoreObject object = text("a");
    FileTrees.canonicalise(tree(store.realPath(object.path())));
    assertThat(store.realPath(Stores.add(store, object))).hasContent("text of a");
  }

  @Test
  void anInterruptFailsOneCallAndSparesTheStore() throws IOException {
    Thread.currentThread().interrupt();
    assertThatThrownBy(() -> Stores.add(store, text("a"))).hasMessageContaining("interrupted");
    assertThat(Thread.interrupted()).isTrue();
    assertThat(objects()).isEmpty();
    assertThat(store.isValid(Stores.add(store, text("a")))).isTrue();
  }

  @Test
  void outputsAreMovedInAndRegisteredTogether() throws Exception {
    StorePath dev = path("a-dev");
    StorePath out = path("z");
    try (BuildStore.Locks locks = builds.lock(List.of(dev, out));
        BuildStore.Scratch scratch = builds.openScratch()) {
      Path files = tree(scratch.folder().resolve("out"));
      Path header = Files.writeString(store.realPath(dev), "built where it belongs");
      assertThatThrownBy(
              () -> locks.register(List.of(output(dev, header, out), output(out, files, dev))))
          .hasMessageContaining("cycle detected");
      assertThatThrownBy(() -> locks.register(List.of(output(path("unlocked"), files))))
          .hasMessageContaining("without holding its lock");
      locks.register(List.of(output(dev, header, out), output(out, files, out)));
    }
    assertThat(Stores.closure(store, List.of(dev)))
        .extracting(PathInfo::path)
        .containsExactly(out, dev);
    assertCanonical(store.realPath(out));
    assertThat(objects()).hasSize(2);
  }

  @Test
  void aRefusedRootSaysWhy() throws IOException {
    RootStore roots = store.capability(RootStore.class).orElseThrow();
    Path link = store.realPath(path("x")).getParent().resolveSibling("home/result");
    StorePath b = Stores.add(store, text("b"));
    roots.addPermanentRoot(link, b);

    Path own = Files.writeString(link.resolveSibling("notes"), "mine");
    assertThatThrownBy(() -> roots.addPermanentRoot(own, b)).hasMessageContaining("already exists");
    assertThatThrownBy(() -> roots.addPermanentRoot(link, path("x")))
        .hasMessageContaining("not valid");
    assertThatThrownBy(() -> roots.addPermanentRoot(store.realPath(path("x")), b))
        .hasMessageContaining("forbidden");
  }

  @Test
  void aClosedStoreSaysSo() {
    store.close();
    assertThatThrownBy(() -> Stores.addText(store, "a", Bytes.EMPTY, Set.of()))
        .hasMessageContaining("is closed");
  }
}
