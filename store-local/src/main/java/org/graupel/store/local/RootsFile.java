package org.graupel.store.local;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.nio.file.StandardOpenOption.APPEND;
import static java.nio.file.StandardOpenOption.CREATE;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.UnixDomainSocketAddress;
import java.nio.channels.Channels;
import java.nio.channels.SocketChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.graupel.store.RootStore;
import org.graupel.store.StoreException;
import org.graupel.store.StorePath;
import org.jspecify.annotations.Nullable;

/** Temporary roots as Nix keeps them: NUL-terminated paths in a file that its owner has locked. */
final class RootsFile extends Handles.Handle implements RootStore.TemporaryRoots {
  private final Layout layout;
  private final Host host;
  private final Path file;
  private final Set<StorePath> rooted = new HashSet<>();
  private Host.@Nullable Lock lock;

  RootsFile(Layout layout, Host host, Handles handles) {
    super(handles);
    this.layout = layout;
    this.host = host;
    this.file = layout.temporaryRoots().resolve(UniqueNames.next());
  }

  @Override
  public void add(Collection<StorePath> paths) {
    try {
      addInterruptibly(paths);
    } catch (InterruptedException e) {
      throw Waiting.interrupted("waiting for the garbage collector", e);
    }
  }

  void addInterruptibly(Collection<StorePath> paths) throws InterruptedException {
    try {
      List<StorePath> fresh = write(paths);
      // A collector that starts from now on reads the file. One that is running must be told.
      for (int attempt = 0; !fresh.isEmpty() && !isCollectorIdle() && !tell(fresh); attempt++) {
        Waiting.pause(attempt);
      }
      synchronized (this) {
        rooted.addAll(fresh);
      }
    } catch (IOException e) {
      throw StoreException.of("writing temporary roots to '" + file + "'", e);
    }
  }

  private synchronized List<StorePath> write(Collection<StorePath> paths)
      throws IOException, InterruptedException {
    checkOpen();
    List<StorePath> fresh = paths.stream().filter(path -> !rooted.contains(path)).toList();
    if (fresh.isEmpty()) {
      return fresh;
    }
    if (lock == null) {
      lock = host.lock(file, Host.Mode.EXCLUSIVE);
    }
    StringBuilder text = new StringBuilder();
    for (StorePath path : fresh) {
      text.append(layout.directory().print(path)).append('\0');
    }
    try (OutputStream out = Files.newOutputStream(file, CREATE, APPEND)) {
      out.write(text.toString().getBytes(UTF_8));
    }
    return fresh;
  }

  private boolean isCollectorIdle() throws IOException {
    try (Host.Lock idle = host.tryLock(layout.collectorLock(), Host.Mode.SHARED)) {
      return idle != null;
    }
  }

  /** Sends each path as a line, which the collector answers with "1". False if it is not there. */
  private boolean tell(List<StorePath> paths) {
    if (!Files.exists(layout.collectorSocket())) {
      return false;
    }
    try (SocketChannel socket =
            SocketChannel.open(UnixDomainSocketAddress.of(layout.collectorSocket()));
        OutputStream out = Channels.newOutputStream(socket);
        InputStream in = Channels.newInputStream(socket)) {
      for (StorePath path : paths) {
        out.write((layout.directory().print(path) + "\n").getBytes(UTF_8));
        if (in.read() != '1') {
          return false;
        }
      }
      return true;
    } catch (IOException e) {
      return false;
    }
  }

  @Override
  void release() {
    if (lock != null) {
      lock.delete();
    }
  }
}
