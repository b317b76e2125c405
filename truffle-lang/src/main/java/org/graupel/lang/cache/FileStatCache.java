package org.graupel.lang.cache;

import java.io.IOException;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.SequencedMap;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/**
 * One kind of thing that an engine has worked out about files, kept while they are unchanged. What
 * was used least recently goes first. Thread-safe.
 */
public final class FileStatCache<T> {
  /** Works the thing out. */
  public interface Look<T> {
    T get() throws IOException;
  }

  private record Known<T>(String stamp, T value, long bytes) {}

  private static final int ENTRY_BYTES = 256;

  private final SequencedMap<Path, Known<T>> known = new LinkedHashMap<>(256, 0.75f, true);
  private final ToLongFunction<T> weight;
  private long room;

  /** Both the capacity and the weight of a thing are in bytes. */
  public FileStatCache(long capacity, ToLongFunction<T> weight) {
    this.room = capacity;
    this.weight = weight;
  }

  /**
   * The thing must depend on nothing but this one file's contents, or this folder's entries. It is
   * kept only if there is a {@linkplain ObservedFiles#contents stamp}.
   */
  public T get(Path path, @Nullable String stamp, Look<T> look) throws IOException {
    Known<T> earlier = stamp == null ? null : find(path);
    if (earlier != null && earlier.stamp.equals(stamp)) {
      return earlier.value;
    }
    T value = look.get();
    if (stamp != null) {
      long bytes = ENTRY_BYTES + 2L * path.toString().length() + weight.applyAsLong(value);
      keep(path, new Known<>(stamp, value, bytes));
    }
    return value;
  }

  private synchronized @Nullable Known<T> find(Path path) {
    return known.get(path);
  }

  private synchronized void keep(Path path, Known<T> entry) {
    Known<T> replaced = known.put(path, entry);
    room += (replaced == null ? 0 : replaced.bytes) - entry.bytes;
    while (room < 0) {
      room += known.pollFirstEntry().getValue().bytes;
    }
  }
}
