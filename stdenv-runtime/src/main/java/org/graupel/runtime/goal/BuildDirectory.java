package org.graupel.runtime.goal;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.graupel.runtime.util.ExecutableFinder;
import org.graupel.store.BuildStore;
import org.graupel.store.Nar;
import org.graupel.store.NarSource;
import org.graupel.store.Store;
import org.graupel.store.StoreObject;
import org.graupel.store.StorePath;
import org.graupel.store.internal.util.FileTrees;
import org.graupel.store.internal.util.PathCodec;
import org.jspecify.annotations.Nullable;

/**
 * The directory on disk in which one build runs. It is inside the store if possible, so that
 * outputs can be renamed into place. For other stores it is a temporary directory, and inputs and
 * outputs are copied.
 */
public final class BuildDirectory implements AutoCloseable {
  public static final String BUILD = "build";
  public static final String OUTPUTS = "store";

  private final Store store;
  private final BuildStore.@Nullable Scratch scratch;
  private final Path folder;

  /** The folder that a failed build leaves, if the builder works in it from the start. */
  private @Nullable Path keepable;

  private BuildDirectory(Store store, boolean onDisk) throws IOException {
    this.store = store;
    this.scratch = store.capability(BuildStore.class).map(BuildStore::openScratch).orElse(null);
    this.folder =
        scratch != null && (!onDisk || isOnDisk(scratch.folder()))
            ? scratch.folder().toAbsolutePath()
            : Files.createTempDirectory("graupel-build-");
    // Other users must not reach a setuid file that the builder creates.
    FileTrees.makePrivate(folder);
  }

  public static BuildDirectory open(Store store) throws IOException {
    return new BuildDirectory(store, true);
  }

  /**
   * A directory for a Java builder. It need not be on disk, since such a builder can write to any
   * file system.
   */
  public static BuildDirectory anywhere(Store store) throws IOException {
    return new BuildDirectory(store, false);
  }

  public void prepareBuild() throws IOException {
    prepareBuild(folder);
  }

  public static void prepareBuild(Path folder) throws IOException {
    FileTrees.makePrivate(Files.createDirectory(folder.resolve(BUILD)));
    Files.createDirectory(folder.resolve(OUTPUTS));
  }

  public Path buildFolder() {
    return (keepable == null ? folder : keepable).resolve(BUILD);
  }

  /**
   * For a builder without a sandbox, which sees the real path: it must not take its own files for
   * part of the store, and the paths in its log must still hold after {@link #keep}.
   */
  public void buildOutsideStore(String name, String parent) throws IOException {
    keepable = newKeptFolder(name, parent);
    FileTrees.makePrivate(Files.createDirectory(buildFolder()));
  }

  private static Path newKeptFolder(String name, String parent) throws IOException {
    String prefix = "nix-build-" + name + "-";
    return parent.startsWith("/")
        ? Files.createTempDirectory(Files.createDirectories(PathCodec.hostPath(parent)), prefix)
        : Files.createTempDirectory(prefix);
  }

  /** Where the outputs appear, each under its base name. */
  public Path outputFolder() {
    return folder.resolve(OUTPUTS);
  }

  /** Moves what a failed build left to a new folder in {@code parent}, and returns that. */
  public Path keep(String name, String parent) throws IOException {
    Path kept = keepable == null ? newKeptFolder(name, parent) : keepable;
    // The builder may have made them read-only, and only root can move such a folder.
    FileTrees.makePrivate(buildFolder());
    FileTrees.makePrivate(outputFolder());
    // Java cannot move a tree, with whatever special files it holds, to another file system.
    for (Path tree :
        keepable == null ? List.of(buildFolder(), outputFolder()) : List.of(outputFolder())) {
      ExecutableFinder.succeeds(List.of("mv", "--", tree.toString(), kept.toString()));
    }
    keepable = null;
    return kept;
  }

  public static boolean isOnDisk(Path path) {
    return path.getFileSystem().equals(FileSystems.getDefault());
  }

  public Path folder() {
    return folder;
  }

  /**
   * The files of a valid path on disk, so that they can be mounted. They are copied there if need
   * be.
   */
  public Path onDisk(StorePath path) throws IOException {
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
  public void register(List<BuildStore.Output> outputs, BuildStore.@Nullable Locks locks)
      throws IOException {
    if (locks == null || scratch == null) {
      store.add(
          outputs.stream()
              .map(output -> new StoreObject(output.info(), NarSource.of(output.files())))
              .toList());
    } else if (isScratch(scratch)) {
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

  /**
   * Registers a path that this build has not locked. Does nothing if someone else holds its lock.
   */
  public void offer(BuildStore.Output output) throws IOException {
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
      if (keepable != null) {
        FileTrees.delete(keepable);
      }
      if (owned == null || !isScratch(owned)) {
        FileTrees.delete(folder);
      }
    }
  }

  private boolean isScratch(BuildStore.Scratch owned) {
    return owned.folder().getFileSystem().equals(folder.getFileSystem());
  }

  public static void copy(Path from, Path to) throws IOException {
    try (InputStream nar = NarSource.of(from).open()) {
      Nar.restore(nar, to);
    }
  }
}
