package org.graupel.store.internal.copy;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.graupel.store.BuildStore;
import org.graupel.store.NarSource;
import org.graupel.store.PathInfo;
import org.graupel.store.Store;
import org.graupel.store.StoreException;
import org.graupel.store.StoreObject;
import org.graupel.store.StorePath;
import org.graupel.store.internal.nar.NarCheck;
import org.graupel.store.internal.util.FileTrees;

/**
 * Takes paths that arrive one after another on a stream. Each is unpacked and verified outside the
 * store, so a sender that stops leaves nothing behind. They are registered in batches. Not
 * thread-safe.
 */
public final class PathInbox implements AutoCloseable {
  private static final int BATCH_PATHS = 256;
  private static final long BATCH_BYTES = 64 << 20;

  private final Store store;
  private final StagingDirectory staging;
  private final Map<StorePath, BuildStore.Output> waiting = new LinkedHashMap<>();
  private long bytes;
  private long count;

  public PathInbox(Store store) throws IOException {
    this.store = store;
    this.staging = new StagingDirectory(store);
  }

  /** An unused name for files that are about to be {@linkplain #put put}. */
  public Path newFile() {
    return staging.folder().resolve(Long.toString(count++));
  }

  /** Reads exactly one NAR, and returns its files if it matches the info. */
  public Path unpack(PathInfo info, InputStream nar) throws IOException {
    Path files = newFile();
    NarCheck.unpack(store.directory(), info, new ProgressStream(nar, info, _ -> {}), files, false);
    return files;
  }

  /** Queues verified files. The caller has rooted the path and its references. */
  public void put(PathInfo info, Path files) throws IOException, InterruptedException {
    for (StorePath reference : info.references()) {
      if (!reference.equals(info.path())
          && !waiting.containsKey(reference)
          && !store.isValid(reference)) {
        throw new StoreException(
            "cannot add path '%s' because it references path '%s' which is not valid"
                .formatted(
                    store.directory().print(info.path()), store.directory().print(reference)));
      }
    }
    waiting.putIfAbsent(info.path(), new BuildStore.Output(info, files));
    bytes += info.narSize();
    if (waiting.size() >= BATCH_PATHS || bytes >= BATCH_BYTES) {
      flush();
    }
  }

  /** Makes the queued paths valid. */
  public void flush() throws IOException, InterruptedException {
    List<BuildStore.Output> outputs = List.copyOf(waiting.values());
    BuildStore inPlace = store.capability(BuildStore.class).orElse(null);
    if (inPlace == null) {
      store.add(
          outputs.stream()
              .map(output -> new StoreObject(output.info(), NarSource.of(output.files())))
              .toList());
    } else if (!outputs.isEmpty()) {
      try (BuildStore.Locks locks = inPlace.lock(waiting.keySet())) {
        locks.register(outputs);
      }
    }
    for (BuildStore.Output output : outputs) {
      FileTrees.delete(output.files());
    }
    waiting.clear();
    bytes = 0;
  }

  @Override
  public void close() throws IOException {
    staging.close();
  }
}
