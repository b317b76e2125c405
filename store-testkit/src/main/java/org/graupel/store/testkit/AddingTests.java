package org.graupel.store.testkit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.graupel.store.testkit.NarFixtures.directory;
import static org.graupel.store.testkit.NarFixtures.entry;
import static org.graupel.store.testkit.NarFixtures.file;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.graupel.store.Nar;
import org.graupel.store.PathInfo;
import org.graupel.store.Store;
import org.graupel.store.StoreException;
import org.graupel.store.StoreObject;
import org.graupel.store.Stores;
import org.junit.jupiter.api.Test;

/** What {@link Store#add} takes and refuses. */
abstract class AddingTests extends ContractTestBase {
  AddingTests(StoreContract contract) {
    super(contract);
  }

  @Test
  void itSucceedsJustIfTheStoreIsWritable() {
    store().add(List.of());
    if (store().isWritable()) {
      Stores.add(store(), text("a"));
      assertHolds(text("a"));
    } else {
      assertRefused(text("a"));
    }
  }

  @Test
  void aValidPathIsSkipped() {
    StoreObject first = object("same", NarFixtures.nar(file("first")));
    StoreObject second = object("same", NarFixtures.nar(file("second")));
    add(first, first);
    add(second, text("new"));
    assertHolds(first);
    assertHolds(text("new"));
  }

  @Test
  void aNarThatDiffersFromItsInfoIsRefused() {
    StoreObject good = object("a", NarFixtures.nar(file("one")));
    Nar.Digest longer = new Nar.Digest(good.info().narHash(), good.info().narSize() + 8);
    assertRefused(new StoreObject(good.info(), NarFixtures.nar(file("two"))));
    assertRefused(new StoreObject(PathInfo.of(good.path(), longer, Set.of()), good.nar()));
    add(good);
    assertHolds(good);
  }

  @Test
  void aMalformedNarIsRefusedThoughItHasItsHash() {
    List<String> deep = file("");
    for (int depth = 0; depth < 70; depth++) {
      deep = directory(entry("d", deep));
    }
    byte[] whole = NarFixtures.bytes(directory(entry("a", file("contents"))));
    Map<String, byte[]> archives = new TreeMap<>();
    archives.put("empty", new byte[0]);
    archives.put("cut-short", Arrays.copyOf(whole, whole.length - 20));
    archives.put("too-deep", NarFixtures.bytes(deep));
    archives.put("unknown-type", NarFixtures.bytes(List.of("(", "type", "socket", ")")));
    archives.put(
        "unsorted", NarFixtures.bytes(directory(entry("b", file("")), entry("a", file("")))));
    archives.put("twice", NarFixtures.bytes(directory(entry("a", file("")), entry("a", file("")))));
    for (String name : List.of("", ".", "..", "a/b", "a\0")) {
      archives.put("name-" + archives.size(), NarFixtures.bytes(directory(entry(name, file("")))));
    }
    archives.forEach((name, bytes) -> assertRefused(object(name, NarFixtures.nar(bytes))));
  }

  @Test
  void aNarThatCannotBeReadIsRefused() {
    StoreObject good = text("a");
    assertRefused(
        new StoreObject(
            good.info(),
            () -> {
              throw new IOException("the disk is gone");
            }));
    add(good);
    assertHolds(good);
  }

  @Test
  void aMissingReferenceIsRefused() {
    StoreObject needed = text("needed");
    StoreObject user = text("user", needed.path());
    assertRefused(user);
    add(needed);
    add(user);
    assertHolds(user);
  }

  @Test
  void aFailedBatchLeavesNoDanglingReference() {
    List<StoreObject> chain = chain(3);
    StoreObject bad = new StoreObject(chain.get(1).info(), chain.getFirst().nar());
    assertThatThrownBy(() -> store().add(List.of(chain.getFirst(), bad, chain.getLast())))
        .isInstanceOf(StoreException.class);
    assertThat(store().isValid(bad.path())).isFalse();
    assertThat(store().isValid(chain.getLast().path())).isFalse();
  }

  @Test
  void threadsMayAddTheSamePathsAndSeeThemOnlyWhole() throws Exception {
    assumeTrue(store().isWritable(), "the store is not writable");
    List<StoreObject> chain = chain(10);
    Runnable writer =
        () -> {
          for (StoreObject object : chain) {
            Stores.add(store(), object);
            chain.stream().filter(seen -> store().isValid(seen.path())).forEach(this::assertHolds);
          }
        };
    together(Collections.nCopies(4, writer));
    assertThat(Stores.closure(store(), List.of(chain.getLast().path()))).hasSameSizeAs(chain);
  }

  private void add(StoreObject... objects) {
    assumeTrue(store().isWritable(), "the store is not writable");
    store().add(List.of(objects));
  }

  private void assertRefused(StoreObject object) {
    assertThatThrownBy(() -> Stores.add(store(), object), "adding %s", object.path())
        .isInstanceOf(StoreException.class);
    assertThat(store().isValid(object.path())).as("validity of %s", object.path()).isFalse();
  }
}
