package org.graupel.fetchers.spi;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.graupel.store.internal.settings.NixSettings;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

@Timeout(60)
class FetchCacheTest {
  @TempDir Path folder;

  private FetchCache open(String ttl, Path home) {
    return new FetchCache(
        new NixSettings(Map.of("tarball-ttl", ttl)), Map.of("XDG_CACHE_HOME", home.toString()));
  }

  @Test
  void anEntryOutlastsItsProcessAndIsFreshOnlyWithinTheTtl() {
    try (FetchCache writer = open("3600", folder);
        FetchCache reader = open("3600", folder);
        FetchCache refreshing = open("0", folder)) {
      writer.put(Map.of("etag", "a=b\n"), "file", "url");
      assertThat(reader.get("file", "url").fresh()).isTrue();
      assertThat(reader.get("fileurl")).isNull();
      assertThat(refreshing.get("file", "url").fresh()).isFalse();
      assertThat(refreshing.get("file", "url").text("etag")).isEqualTo("a=b\n");
    }
  }

  @Test
  void anUnusableHomeCostsOnlyATemporaryFolder() throws Exception {
    Path clone;
    try (FetchCache cache = open("3600", Files.createFile(folder.resolve("not a folder")))) {
      assertThat(cache.put(Map.of("rev", "1"), "key").text("rev")).isEqualTo("1");
      clone = cache.inFolder("git", "url", Files::createDirectory);
      assertThat(clone).isDirectory();
    }
    assertThat(clone).doesNotExist();
  }

  @Test
  void aSecondThreadWaitsForTheFolderAndCanBeInterrupted() throws Exception {
    try (FetchCache cache = open("3600", folder)) {
      CompletableFuture<Object> second = new CompletableFuture<>();
      Thread rival =
          new Thread(
              () -> {
                try {
                  second.complete(cache.inFolder("git", "url", _ -> "entered"));
                } catch (IOException | InterruptedException e) {
                  second.complete(e);
                }
              });
      cache.inFolder(
          "git",
          "url",
          clone -> {
            rival.start();
            while (rival.isAlive() && rival.getState() != Thread.State.TIMED_WAITING) {
              Thread.sleep(1);
            }
            rival.interrupt();
            rival.join();
            return clone;
          });
      assertThat(second.get()).isInstanceOf(InterruptedException.class);
    }
  }
}
