package org.graupel.store.local.roots;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.nio.file.StandardOpenOption.APPEND;
import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.WRITE;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.channels.SeekableByteChannel;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import org.graupel.store.GarbageStore.Root;
import org.graupel.store.RootStore;
import org.graupel.store.StoreException;
import org.graupel.store.StorePath;
import org.graupel.store.local.fs.Backoff;
import org.graupel.store.local.fs.OwnedStoreEntries;
import org.graupel.store.local.fs.ResourceTracker;
import org.graupel.store.local.fs.StoreFileSystem;
import org.graupel.store.local.fs.StoreLayout;
import org.graupel.store.local.fs.TempNames;
import org.jspecify.annotations.Nullable;

/** Temporary roots as Nix keeps them: NUL-terminated paths in a file that its owner has locked. */
public final class TempRootsFile extends ResourceTracker.Handle
    implements RootStore.TemporaryRoots {
  private final StoreLayout layout;
  private final StoreFileSystem fileSystem;
  private Path file;
  private long length;
  private final Set<StorePath> rooted = new HashSet<>();
  private StoreFileSystem.@Nullable Lock lock;

  public TempRootsFile(StoreLayout layout, StoreFileSystem fileSystem, ResourceTracker resources) {
    super(resources);
    this.layout = layout;
    this.fileSystem = fileSystem;
    this.file = layout.temporaryRoots();
  }

  /** The temporary roots of all live owners, in any process. */
  public static List<Root> readAll(StoreLayout layout, StoreFileSystem fileSystem)
      throws IOException {
    List<Root> roots = new ArrayList<>();
    for (Path file : list(layout)) {
      try (StoreFileSystem.Lock abandoned =
          fileSystem.tryLock(file, StoreFileSystem.Mode.EXISTING)) {
        if (abandoned == null) {
          String owner = "{temp:" + String.valueOf(file.getFileName()).split("-", -1)[0] + "}";
          read(layout, file).forEach(path -> roots.add(new Root(owner, path)));
        }
      } catch (NoSuchFileException _) {
        // Its owner has just closed it.
      }
    }
    return roots;
  }

  /** Deletes the files whose owners died, and passes on their paths. False if there were none. */
  public static boolean deleteAbandoned(
      StoreLayout layout, StoreFileSystem fileSystem, Consumer<StorePath> paths)
      throws IOException {
    boolean any = false;
    for (Path file : list(layout)) {
      try (StoreFileSystem.Lock abandoned =
          fileSystem.tryLock(file, StoreFileSystem.Mode.ABANDONED)) {
        if (abandoned != null) {
          read(layout, file).forEach(paths);
          abandoned.delete();
          any = true;
        }
      } catch (NoSuchFileException _) {
        // Its owner has just closed it.
      }
    }
    return any;
  }

  private static List<Path> list(StoreLayout layout) throws IOException {
    return OwnedStoreEntries.childrenIfAny(layout.temporaryRoots()).stream()
        .filter(file -> !String.valueOf(file.getFileName()).startsWith("."))
        .toList();
  }

  private static List<StorePath> read(StoreLayout layout, Path file) throws IOException {
    String[] records = new String(Files.readAllBytes(file), UTF_8).split("\0", -1);
    // What follows the last NUL is still being written.
    return Arrays.stream(records, 0, records.length - 1)
        .flatMap(text -> layout.directory().tryParse(text).stream())
        .toList();
  }

  @Override
  public void add(Collection<StorePath> paths) {
    try {
      addInterruptibly(paths);
    } catch (InterruptedException e) {
      throw Backoff.interrupted("waiting for the garbage collector", e);
    }
  }

  public void addInterruptibly(Collection<StorePath> paths) throws InterruptedException {
    try {
      List<StorePath> fresh = write(paths);
      // A collector that starts later reads the file. One that is already running must be told
      // through its socket.
      for (int attempt = 0;
          !fresh.isEmpty() && !isCollectorIdle() && !fileSystem.tellCollector(layout, fresh);
          attempt++) {
        Backoff.pause(attempt);
      }
      synchronized (this) {
        rooted.addAll(fresh);
      }
    } catch (IOException e) {
      throw StoreException.of("writing temporary roots to '" + layout.temporaryRoots() + "'", e);
    }
  }

  private synchronized List<StorePath> write(Collection<StorePath> paths) throws IOException {
    checkOpen();
    List<StorePath> fresh = paths.stream().filter(path -> !rooted.contains(path)).toList();
    if (fresh.isEmpty()) {
      return fresh;
    }
    while (lock == null) {
      // A collector may mistake a new file for an abandoned one before we lock it, and delete
      // it.
      file = layout.temporaryRoots().resolve(TempNames.next());
      lock = fileSystem.tryLock(file, StoreFileSystem.Mode.EXCLUSIVE);
    }
    StringBuilder text = new StringBuilder();
    for (StorePath path : fresh) {
      text.append(layout.directory().print(path)).append('\0');
    }
    byte[] bytes = text.toString().getBytes(UTF_8);
    try (OutputStream out = Files.newOutputStream(file, CREATE, APPEND)) {
      out.write(bytes);
    } catch (IOException e) {
      // Cut off a partly written path, which would otherwise merge with the next one.
      try (SeekableByteChannel channel = Files.newByteChannel(file, WRITE)) {
        channel.truncate(length);
      } catch (IOException also) {
        e.addSuppressed(also);
      }
      throw e;
    }
    length += bytes.length;
    return fresh;
  }

  private boolean isCollectorIdle() throws IOException {
    try (StoreFileSystem.Lock idle =
        fileSystem.tryLock(layout.collectorLock(), StoreFileSystem.Mode.SHARED)) {
      return idle != null;
    }
  }

  @Override
  public void release() {
    if (lock != null) {
      lock.delete();
    }
  }
}
