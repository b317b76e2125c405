package org.graupel.store.local.fs;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import org.graupel.store.BuildStore;
import org.graupel.store.StoreException;
import org.graupel.store.internal.util.FileTrees;

/** A folder {@code tmp-*} among the store objects, which collectors spare while it is locked. */
public final class TempDirectory extends ResourceTracker.Handle implements BuildStore.Scratch {
  public static final String PREFIX = "tmp-";

  private final Path folder;
  private final StoreFileSystem.Lock lock;

  private TempDirectory(ResourceTracker handles, Path folder, StoreFileSystem.Lock lock) {
    super(handles);
    this.folder = folder;
    this.lock = lock;
  }

  public static TempDirectory open(
      StoreLayout layout, StoreFileSystem host, ResourceTracker handles) {
    try {
      while (true) {
        Path folder = Files.createDirectory(layout.objects().resolve(PREFIX + TempNames.next()));
        try {
          FileTrees.makePrivate(folder);
          StoreFileSystem.Lock lock = host.tryLock(folder, StoreFileSystem.Mode.EXISTING);
          if (lock != null && Files.isDirectory(folder)) {
            return handles.track(new TempDirectory(handles, folder, lock));
          } else if (lock != null) {
            lock.close();
          }
        } catch (NoSuchFileException _) {
          // A collector took the folder before it was locked.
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
