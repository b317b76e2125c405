package org.graupel.api;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.graupel.store.Bytes;
import org.graupel.store.DependencyChains;
import org.graupel.store.Store;
import org.graupel.store.StoreException;
import org.graupel.store.StorePath;
import org.graupel.store.Stores;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DependencyChainsTest {
  private static StorePath add(Store store, String name, StorePath... references) {
    String text =
        Stream.of(references)
            .map(store.directory()::print)
            .collect(Collectors.joining("\n", "uses\t", ""));
    return Stores.addText(store, name, Bytes.utf8(text), Set.of(references));
  }

  @Test
  void chainsLeadToTheDependencyByTheNearestReferenceFirst() {
    try (Store store = Stores.open("memory://")) {
      StorePath library = add(store, "library");
      StorePath other = add(store, "other");
      StorePath middle = add(store, "middle", library);
      StorePath far = add(store, "far", middle);
      StorePath top = add(store, "top", far, middle, other);

      DependencyChains chains = Stores.whyDepends(store, top, library);
      assertThat(chains.shortest()).containsExactly(top, middle, library);
      assertThat(chains.next(top)).containsExactly(middle, far);
      assertThat(chains.mentions(middle, library, 1))
          .containsExactly(
              new DependencyChains.Mention("/", false, "uses." + store.directory().print(library)));
      assertThat(chains.mentions(middle, other, 1)).isEmpty();
      assertThat(Stores.whyDepends(store, other, library).shortest()).isEmpty();
      assertThat(Stores.whyDepends(store, top, top).shortest()).containsExactly(top);
      assertThatThrownBy(
              () -> Stores.whyDepends(store, StorePath.parse("0".repeat(32) + "-absent"), top))
          .isInstanceOf(StoreException.class)
          .hasMessageContaining("is not valid");
    }
  }

  @Test
  void linksAreFollowedToLogicalAndRealPaths(@TempDir Path folder) throws IOException {
    try (Store store = Stores.open(folder.resolve("root").toString())) {
      StorePath path = add(store, "file");
      Path logical =
          Files.createSymbolicLink(folder.resolve("a"), Path.of(store.directory().print(path)));
      Path real = Files.createSymbolicLink(folder.resolve("b"), store.realPath(path));
      Path loop = Files.createSymbolicLink(folder.resolve("c"), Path.of("c"));
      assertThat(Stores.followLinks(store, logical)).contains(path);
      assertThat(Stores.followLinks(store, real)).contains(path);
      assertThat(Stores.followLinks(store, loop)).isEmpty();
      assertThat(Stores.followLinks(store, folder)).isEmpty();
    }
  }
}
