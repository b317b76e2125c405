package org.graupel.runtime.build;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import org.graupel.runtime.config.BuildSettings;
import org.graupel.runtime.daemon.Builder;
import org.graupel.runtime.daemon.PeerPolicy;
import org.graupel.runtime.daemon.RestrictedStore;
import org.graupel.runtime.daemon.ServedStore;
import org.graupel.runtime.daemon.SocketListener;
import org.graupel.runtime.daemon.WorkerSession;
import org.graupel.runtime.goal.BuildDirectory;
import org.graupel.store.RootStore;
import org.graupel.store.Store;
import org.graupel.store.StoreException;
import org.graupel.store.StorePath;
import org.graupel.store.internal.util.FileTrees;
import org.jspecify.annotations.Nullable;

/**
 * The daemon of one build with the feature {@code recursive-nix}, which does not trust its builder.
 */
final class RecursiveNix implements AutoCloseable {
  static final Path IN_SANDBOX = Path.of("/.nix-socket");

  /** The version of Nix that the daemon tells its clients. */
  private static final String VERSION = "2.34";

  private final BuildDirectory directory;
  private final Store store;
  private final boolean sandboxed;
  private final RestrictedStore restricted;
  private final RootStore.@Nullable TemporaryRoots roots;

  /** The path of a socket must be short, so it has a folder of its own. */
  private final Path folder;

  private final SocketListener listener;

  RecursiveNix(BuildHost host, Set<StorePath> inputs, BuildDirectory directory, boolean sandboxed)
      throws IOException {
    this.directory = directory;
    this.store = host.store();
    this.sandboxed = sandboxed;
    this.restricted = new RestrictedStore(store, inputs, this::reveal);
    this.folder = Files.createTempDirectory("graupel-nix-");
    this.roots = store.capability(RootStore.class).map(RootStore::openTemporaryRoots).orElse(null);
    this.listener =
        new SocketListener(
            socket(),
            PeerPolicy.ownUserOnly(),
            (in, out, _) -> serve(host, in, out),
            host.settings()::warn);
  }

  private void serve(BuildHost host, InputStream in, OutputStream out)
      throws IOException, InterruptedException {
    // The builder's own settings are ignored, since they would make its result depend on them.
    Function<BuildSettings, Builder> builders =
        _ -> restricted.restrict(host.builders().apply(store, host.settings()));
    try (ServedStore served =
        new ServedStore(restricted, host.settings(), builders, false, _ -> {})) {
      new WorkerSession(served, in, out).run(VERSION);
    }
  }

  Path socket() {
    return folder.resolve("socket");
  }

  /** The inputs, and what the builder has added or built. Its outputs may refer to all of these. */
  Set<StorePath> visible() {
    return restricted.validPaths();
  }

  /** A running sandbox takes no new mounts, so it gets a copy. */
  private void reveal(StorePath path) {
    if (roots != null) {
      roots.add(List.of(path));
    }
    if (sandboxed) {
      // The copy is made out of the builder's reach, which could swap a directory for a link.
      Path copy = directory.folder().resolve("revealed");
      try {
        FileTrees.delete(copy);
        BuildDirectory.copy(store.realPath(path), copy);
        Files.move(
            copy,
            directory.outputFolder().resolve(path.toString()),
            StandardCopyOption.ATOMIC_MOVE);
      } catch (IOException e) {
        throw StoreException.of(
            "showing '" + store.directory().print(path) + "' to the builder", e);
      }
    }
  }

  /** Ends the connections, and keeps the paths. */
  void stop() {
    listener.close();
  }

  @Override
  public void close() throws IOException {
    try (roots) {
      stop();
      FileTrees.delete(folder);
    }
  }
}
