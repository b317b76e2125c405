package org.graupel.store.local;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import org.graupel.store.BuildStore;
import org.graupel.store.StoreException;
import org.graupel.store.internal.FileTrees;

/** A folder {@code tmp-*} among the store objects, which collectors spare while it is locked. */
final class ScratchFolder extends Handles.Handle implements BuildStore.Scratch {
  static final String PREFIX = "tmp-";

  private final Path folder;
  private final Host.Lock lock;

  private ScratchFolder(Handles handles, Path folder, Host.Lock lock) {
    super(handles);
    this.folder = folder;
    this.lock = lock;
  }

  static ScratchFolder open(Layout layout, Host host, Handles handles) {
    try {
      while (true) {
        Path folder = Files.createDirectory(layout.objects().resolve(PREFIX + UniqueNames.next()));
        try {
          FileTrees.makePrivate(folder);
          Host.Lock lock = host.tryLock(folder, Host.Mode.EXISTING);
          if (lock != null && Files.isDirectory(folder)) {
            return handles.track(new ScratchFolder(handles, folder, lock));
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
  void release() {
    try (lock) {
      FileTrees.delete(folder);
    } catch (IOException _) {
      // Once unlocked it is garbage, which the next collection deletes.
    }
  }
}
