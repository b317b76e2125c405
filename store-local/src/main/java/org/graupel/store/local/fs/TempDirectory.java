package org.graupel.store.local.fs;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import org.graupel.store.BuildStore;
import org.graupel.store.StoreException;
import org.graupel.store.internal.util.FileTrees;

/** A {@code tmp-*} directory inside the store directory. Collectors skip it while it is locked. */
public final class TempDirectory extends ResourceTracker.Handle implements BuildStore.Scratch {
  public static final String PREFIX = "tmp-";

  private final Path folder;
  private final StoreFileSystem.Lock lock;

  private TempDirectory(ResourceTracker resources, Path folder, StoreFileSystem.Lock lock) {
    super(resources);
    this.folder = folder;
    this.lock = lock;
  }

  public static TempDirectory open(
      StoreLayout layout, StoreFileSystem fileSystem, ResourceTracker resources) {
    try {
      while (true) {
        Path folder = Files.createDirectory(layout.objects().resolve(PREFIX + TempNames.next()));
        try {
          FileTrees.makePrivate(folder);
          StoreFileSystem.Lock lock = fileSystem.tryLock(folder, StoreFileSystem.Mode.EXISTING);
          if (lock != null && Files.isDirectory(folder)) {
            return resources.track(new TempDirectory(resources, folder, lock));
          } else if (lock != null) {
            lock.close();
          }
        } catch (NoSuchFileException _) {
          // A collector deleted the directory before we could lock it, so try another name.
        }
      }
    } catch (IOException e) {
      throw StoreException.of("creating a scratch folder in '" + layout.objects() + "'", e);
    }
  }

  @Override
  public Path folder() {
    return folder;
  }

  @Override
  public void release() {
    try (lock) {
      FileTrees.delete(folder);
    } catch (IOException _) {
      // Once unlocked it is garbage, which the next collection deletes.
    }
  }
}
