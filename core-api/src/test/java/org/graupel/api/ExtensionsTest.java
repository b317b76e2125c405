package org.graupel.api;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Future;
import org.graupel.store.ContentAddress;
import org.graupel.store.Fetcher;
import org.graupel.store.HashAlgorithm;
import org.graupel.store.Input;
import org.graupel.store.Store;
import org.graupel.store.StoreObject;
import org.graupel.store.Stores;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** Fetchers and builders that the host supplies. */
@Timeout(60)
class ExtensionsTest {
  /** Fetches the files of a folder that Nix code may not read. */
  private record Shelf(Path folder) implements Fetcher {
    @Override
    public Set<String> types() {
      return Set.of("shelf");
    }

    @Override
    public Fetched fetch(Input input, Store store) {
      Path file = folder.resolve(input.text("file").orElseThrow());
      StoreObject tree =
          StoreObject.fixed(
              store.directory(), "source", file, ContentAddress.Method.NAR, HashAlgorithm.SHA256);
      return new Fetched(Stores.add(store, tree), input);
    }
  }

  @Test
  void aFetcherNeedsNoOtherGrantAndIsItsEnginesAlone(@TempDir Path folder) throws IOException {
    Files.writeString(folder.resolve("answer"), "6 * 7");
    Configuration plain =
        Configuration.safe().toBuilder().setting("experimental-features", "flakes").build();
    String code = "import (builtins.fetchTree { type = \"shelf\"; file = \"answer\"; })";
    assertThat(Nix.print(plain.toBuilder().fetcher(new Shelf(folder)), code)).isEqualTo("42");
    assertThatThrownBy(() -> Nix.print(plain.toBuilder(), code))
        .isInstanceOf(NixException.class)
        .hasMessageContaining("shelf");
  }

  @Test
  void cancellingTheFutureInterruptsTheBuilderAndTheNextBuildWorks() throws Exception {
    CountDownLatch started = new CountDownLatch(1);
    CountDownLatch stopped = new CountDownLatch(1);
    Configuration configuration =
        Configuration.safe().toBuilder()
            .javaBuilder(
                "java:slow-once",
                job -> {
                  if (started.getCount() > 0) {
                    started.countDown();
                    try {
                      Thread.sleep(Long.MAX_VALUE);
                    } finally {
                      stopped.countDown();
                    }
                  }
                  Files.writeString(job.output("out"), "done");
                })
            .build();
    try (Store store = Stores.open("memory://");
        Graupel engine = Graupel.open(store, configuration);
        Evaluation evaluation = engine.evaluation()) {
      NixPackage slow =
          evaluation
              .expression(
                  "derivation { name = \"a\"; system = \"any\"; builder = \"java:slow-once\"; }")
              .as(NixPackage.class);
      Future<?> build = engine.realise(List.of(slow.request()));
      started.await();
      assertThat(build.cancel(true)).isTrue();
      stopped.await();
      assertThat(slow.build()).hasContent("done");
    }
  }
}
