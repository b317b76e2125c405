package org.graupel.store.local;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.graupel.store.local.Fixtures.text;

import org.graupel.store.Store;
import org.graupel.store.StorePath;
import org.graupel.store.Stores;
import org.junit.jupiter.api.Test;

class MemoryStoreTest extends StoreBehaviour {
  @Override
  Store open() {
    return Stores.open("memory://");
  }

  @Test
  void eachStoreIsItsOwn() {
    StorePath path = Stores.add(store, text("a"));
    try (Store other = open()) {
      assertThat(other.isValid(path)).isFalse();
    }
  }

  @Test
  void theDummyStoreTakesNothingUnlessItIsMadeWritable() {
    try (Store dummy = Stores.open("dummy://?store=/elsewhere");
        Store writable = Stores.open("dummy://?read-only=false")) {
      assertThat(dummy.directory()).hasToString("/elsewhere");
      assertThatThrownBy(() -> Stores.add(dummy, text("a")))
          .hasMessageContaining("not supported by store 'dummy://");
      assertThat(writable.isValid(Stores.add(writable, text("a")))).isTrue();
    }
  }
}
