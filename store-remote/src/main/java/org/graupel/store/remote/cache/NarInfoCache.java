package org.graupel.store.remote.cache;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.graupel.store.Bytes;
import org.graupel.store.HashAlgorithm;
import org.graupel.store.StoreContext;
import org.graupel.store.StoreException;
import org.graupel.store.internal.settings.NixSettings;
import org.graupel.store.internal.util.CacheFolder;
import org.graupel.store.internal.util.FileTrees;
import org.jspecify.annotations.Nullable;

/**
 * Reads a binary cache's {@code .narinfo} and {@code nix-cache-info} files. For a remote cache,
 * results are kept in memory and in the user's cache directory. A miss is stored as empty text.
 * Thread-safe.
 */
final class NarInfoCache {
  static final String CACHE_INFO = "nix-cache-info";

  private static final int MAX_FILE = 16 << 20;
  private static final int MAX_IN_MEMORY = 20_000;
  private static final long DAY = 24 * 3600;

  private record Answer(long second, String text) {}

  private final CacheBackend files;
  private final @Nullable Path folder;
  private final long hitSeconds;
  private final long missSeconds;
  private final long infoSeconds;
  private final Map<String, Answer> recent = new ConcurrentHashMap<>();

  NarInfoCache(CacheBackend files, StoreContext context) {
    NixSettings settings = new NixSettings(context.settings());
    this.files = files;
    hitSeconds = settings.number("narinfo-cache-positive-ttl", 30 * DAY);
    missSeconds = settings.number("narinfo-cache-negative-ttl", 3600);
    infoSeconds = settings.number("narinfo-cache-meta-ttl", 7 * DAY);
    String name = HashAlgorithm.SHA256.hash(Bytes.utf8(files.url())).toNix32();
    folder =
        CacheFolder.of(context.environment())
            .map(root -> root.resolve("narinfo").resolve(name))
            .orElse(null);
  }

  /** The text of a file, possibly from the cache; empty if the file does not exist. */
  String read(String name) throws InterruptedException {
    Answer known = files.isRemote() ? recall(name) : null;
    if (known != null) {
      long age = Instant.now().getEpochSecond() - known.second();
      long limit =
          known.text().isEmpty() ? missSeconds : name.equals(CACHE_INFO) ? infoSeconds : hitSeconds;
      if (age >= 0 && age < limit) {
        return known.text();
      }
    }
    return readAfresh(name);
  }

  String readAfresh(String name) throws InterruptedException {
    String text = fetch(name);
    remember(name, text);
    return text;
  }

  /** Reads a file without remembering it. */
  String fetch(String name) throws InterruptedException {
    ByteArrayOutputStream contents = new ByteArrayOutputStream();
    files.read(
        name,
        in -> {
          contents.reset();
          contents.writeBytes(in.readNBytes(MAX_FILE));
        });
    if (contents.size() == MAX_FILE) {
      throw new StoreException("'" + files.url() + "/" + name + "' is too large");
    }
    return contents.toString(UTF_8);
  }

  void write(String name, String text, String type, Path draft)
      throws IOException, InterruptedException {
    files.write(name, Files.writeString(draft, text), type);
    remember(name, text);
  }

  void forget(String name) {
    recent.remove(name);
    if (folder != null) {
      var _ = folder.resolve(name).toFile().delete();
    }
  }

  private @Nullable Answer recall(String name) {
    Answer known = recent.get(name);
    byte[] stored = known != null || folder == null ? null : CacheFolder.read(folder.resolve(name));
    if (stored == null || stored.length < Long.BYTES) {
      return known;
    }
    return new Answer(
        ByteBuffer.wrap(stored).getLong(),
        new String(stored, Long.BYTES, stored.length - Long.BYTES, UTF_8));
  }

  private void remember(String name, String text) {
    if (!files.isRemote()) {
      return;
    } else if (recent.size() >= MAX_IN_MEMORY) {
      recent.clear();
    }
    long now = Instant.now().getEpochSecond();
    recent.put(name, new Answer(now, text));
    if (folder != null) {
      byte[] bytes = text.getBytes(UTF_8);
      try {
        CacheFolder.write(
            folder.resolve(name),
            ByteBuffer.allocate(Long.BYTES + bytes.length).putLong(now).put(bytes).array());
        if (name.equals(CACHE_INFO)) {
          prune(folder, now - Math.max(hitSeconds, 30 * DAY));
        }
      } catch (IOException e) {
        // Without the entry, the next read asks the server again.
      }
    }
  }

  private static void prune(Path folder, long before) throws IOException {
    for (Path file : FileTrees.children(folder)) {
      if (Files.getLastModifiedTime(file).toInstant().getEpochSecond() < before) {
        Files.deleteIfExists(file);
      }
    }
  }
}
