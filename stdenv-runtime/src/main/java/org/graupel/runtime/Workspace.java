package org.graupel.runtime;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.graupel.store.BuildStore;
import org.graupel.store.Nar;
import org.graupel.store.NarSource;
import org.graupel.store.Store;
import org.graupel.store.StoreObject;
import org.graupel.store.StorePath;
import org.graupel.store.internal.FileTrees;
import org.jspecify.annotations.Nullable;

/**
 * The folder on disk in which one build runs. It lies in the store if it can, so that outputs only
 * move. For any other store it is a temporary folder, and inputs and outputs are copied.
 */
final class Workspace implements AutoCloseable {
  private final Store store;
  private final BuildStore.@Nullable Scratch scratch;
  private final Path folder;

  private Workspace(Store store, BuildStore.@Nullable Scratch scratch) throws IOException {
    this.store = store;
    this.scratch = scratch;
    this.folder =
        scratch != null && isOnDisk(scratch.folder())
            ? scratch.folder()
            : Files.createTempDirectory("graupel-build-");
    // Nobody else may reach a setuid file that the builder makes.
    FileTrees.makePrivate(folder);
  }

  static Workspace open(Store store) throws IOException {
    return new Workspace(
        store, store.capability(BuildStore.class).map(BuildStore::openScratch).orElse(null));
  }

  static boolean isOnDisk(Path path) {
    return path.getFileSystem().equals(FileSystems.getDefault());
  }

  Path folder() {
    return folder;
  }

  /** The files of a valid path, where they can be mounted from. */
  Path onDisk(StorePath path) throws IOException {
    Path files = store.realPath(path);
    if (isOnDisk(files)) {
      return files;
    }
    Path copy = Files.createDirectories(folder.resolve("inputs")).resolve(path.toString());
    if (!Files.exists(copy, LinkOption.NOFOLLOW_LINKS)) {
      copy(files, copy);
      FileTrees.canonicalise(copy);
    }
    return copy;
  }

  /** Makes outputs valid. Each must come after those that it refers to. */
  void register(List<BuildStore.Output> outputs, BuildStore.@Nullable Locks locks)
      throws IOException {
    if (locks == null || scratch == null) {
      store.add(
          outputs.stream()
              .map(output -> new StoreObject(output.info(), NarSource.of(output.files())))
              .toList());
    } else if (isOnDisk(scratch.folder())) {
      locks.register(outputs);
    } else {
      List<BuildStore.Output> copies = new ArrayList<>();
      for (BuildStore.Output output : outputs) {
        Path copy = scratch.folder().resolve(output.info().path().toString());
        copy(output.files(), copy);
        copies.add(new BuildStore.Output(output.info(), copy));
      }
      locks.register(copies);
    }
  }

  /** Makes valid a path that this build has not locked, unless someone else is at it. */
  void offer(BuildStore.Output output) throws IOException {
    BuildStore lockable = store.capability(BuildStore.class).orElse(null);
    try (BuildStore.Locks locks =
        lockable == null ? null : lockable.tryLock(List.of(output.info().path())).orElse(null)) {
      if (lockable == null || locks != null) {
        register(List.of(output), locks);
      }
    }
  }

  @Override
  public void close() throws IOException {
    try (BuildStore.Scratch owned = scratch) {
      if (owned == null || !isOnDisk(owned.folder())) {
        FileTrees.delete(folder);
      }
    }
  }

  private static void copy(Path from, Path to) throws IOException {
    try (InputStream nar = NarSource.of(from).open()) {
      Nar.restore(nar, to);
    }
  }
}
