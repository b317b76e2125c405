package org.graupel.store.internal.copy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.graupel.store.BuildStore;
import org.graupel.store.Store;
import org.graupel.store.StorePath;
import org.graupel.store.internal.util.FileTrees;
import org.jspecify.annotations.Nullable;

/**
 * A directory for files that are about to enter a store. It is on the store's own file system if
 * the store has a {@link BuildStore}. Thread-safe.
 */
final class StagingDirectory implements AutoCloseable {
  private final BuildStore.@Nullable Scratch scratch;
  private final Path folder;

  StagingDirectory(Store store) throws IOException {
    scratch = store.capability(BuildStore.class).map(BuildStore::openScratch).orElse(null);
    folder = scratch == null ? Files.createTempDirectory("graupel-copy-") : scratch.folder();
  }

  Path folder() {
    return folder;
  }

  Path fileFor(StorePath path) {
    return folder.resolve(path.hashPart());
  }

  @Override
  public void close() throws IOException {
    if (scratch == null) {
      FileTrees.delete(folder);
    } else {
      scratch.close();
    }
  }
}
