package org.graupel.fetchers.spi;

import com.google.common.cache.Cache;
import com.google.common.cache.CacheBuilder;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Instant;
import java.util.HashMap;
import java.util.Map;
import java.util.Properties;
import java.util.stream.Collectors;
import org.graupel.store.Bytes;
import org.graupel.store.HashAlgorithm;
import org.graupel.store.StoreException;
import org.graupel.store.internal.settings.NixSettings;
import org.graupel.store.internal.util.CacheFolder;
import org.graupel.store.internal.util.FileTrees;
import org.jspecify.annotations.Nullable;

/**
 * The metadata of earlier fetches, in one small file for each key. The contents live in the store,
 * so an entry may outlast them, and losing an entry costs only time. Safe across threads and
 * processes.
 */
public final class FetchCache implements AutoCloseable {
  private static final String TIME = "@time";
  private static final long MAX_REMEMBERED_BYTES = 8 << 20;
  private static final int FACT_BYTES = 128;

  /** The recorded attributes, and whether they are younger than {@code tarball-ttl}. */
  public record Entry(Map<String, String> facts, boolean fresh) {
    /** Empty if it is not known. */
    public String text(String name) {
      return facts.getOrDefault(name, "");
    }

    public long number(String name) {
      return text(name).matches("-?[0-9]{1,18}") ? Long.parseLong(text(name)) : 0;
    }
  }

  private final long secondsToLive;
  private final @Nullable Path lasting;
  private final Cache<String, Map<String, String>> remembered =
      CacheBuilder.newBuilder()
          .maximumWeight(MAX_REMEMBERED_BYTES)
          .weigher((String _, Map<String, String> facts) -> sizeInBytes(facts))
          .build();
  private @Nullable Path temporary;

  public FetchCache(NixSettings settings, Map<String, String> environment) {
    this.secondsToLive = settings.number("tarball-ttl", 3600);
    this.lasting = CacheFolder.of(environment).orElse(null);
  }

  public @Nullable Entry get(String... key) {
    String name = digest(key);
    Map<String, String> facts =
        lasting == null
            ? remembered.getIfPresent(name)
            : read(lasting.resolve("fetches").resolve(name));
    if (facts == null) {
      return null;
    }
    long age = Instant.now().getEpochSecond() - new Entry(facts, false).number(TIME);
    return new Entry(facts, age >= 0 && age < secondsToLive);
  }

  public Entry put(Map<String, String> facts, String... key) {
    Map<String, String> dated = new HashMap<>(facts);
    dated.put(TIME, Long.toString(Instant.now().getEpochSecond()));
    if (lasting == null) {
      remembered.put(digest(key), dated);
    } else {
      Properties properties = new Properties();
      properties.putAll(dated);
      ByteArrayOutputStream text = new ByteArrayOutputStream();
      try {
        properties.store(text, null);
        CacheFolder.write(lasting.resolve("fetches").resolve(digest(key)), text.toByteArray());
      } catch (IOException e) {
        // A home that cannot be written must not stop the fetch.
      }
    }
    return new Entry(dated, true);
  }

  private static int sizeInBytes(Map<String, String> facts) {
    return facts.values().stream().mapToInt(value -> FACT_BYTES + value.length()).sum();
  }

  private static @Nullable Map<String, String> read(Path file) {
    byte[] text = CacheFolder.read(file);
    Properties properties = new Properties();
    try {
      if (text == null) {
        return null;
      }
      properties.load(new ByteArrayInputStream(text));
    } catch (IOException | IllegalArgumentException e) {
      return null;
    }
    return properties.stringPropertyNames().stream()
        .collect(Collectors.toMap(name -> name, properties::getProperty));
  }

  /**
   * Runs work in the persistent directory of a key, such as a clone, under a lock against other
   * threads and processes.
   */
  public <T> T inFolder(String kind, String key, FolderWork<T> work)
      throws IOException, InterruptedException {
    Path parent = Files.createDirectories(root().resolve(kind));
    try (FileChannel file =
        FileChannel.open(
            parent.resolve(digest(key) + ".lock"),
            StandardOpenOption.CREATE,
            StandardOpenOption.WRITE)) {
      while (!tryLock(file)) {
        Thread.sleep(20);
      }
      return work.run(parent.resolve(digest(key)));
    }
  }

  /** Work in a folder that may not exist yet. */
  @FunctionalInterface
  public interface FolderWork<T> {
    T run(Path folder) throws IOException, InterruptedException;
  }

  private static boolean tryLock(FileChannel file) throws IOException {
    try {
      return file.tryLock() != null;
    } catch (OverlappingFileLockException e) {
      return false;
    }
  }

  private synchronized Path root() throws IOException {
    try {
      if (lasting != null && Files.isWritable(Files.createDirectories(lasting))) {
        return lasting;
      }
    } catch (IOException e) {
      // Fall back to a temporary directory.
    }
    if (temporary == null) {
      temporary = Files.createTempDirectory("graupel-cache");
    }
    return temporary;
  }

  private static String digest(String... key) {
    return HashAlgorithm.SHA256.hash(Bytes.utf8(String.join("\0", key))).toNix32();
  }

  @Override
  public synchronized void close() {
    try {
      if (temporary != null) {
        FileTrees.delete(temporary);
      }
    } catch (IOException e) {
      throw StoreException.of("deleting '" + temporary + "'", e);
    }
  }
}
