package org.graupel.store.local;

import java.io.IOException;
import java.nio.file.FileSystem;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.graupel.store.Bytes;
import org.graupel.store.StoreDirectory;
import org.graupel.store.StoreException;
import org.graupel.store.StorePath;
import org.graupel.store.StoreUri;
import org.graupel.store.internal.FileNames;
import org.jspecify.annotations.Nullable;

/**
 * Where Nix keeps each part of a store.
 *
 * @param objects the folder that really holds the store objects
 */
record Layout(StoreDirectory directory, Path objects, Path state, Path logs) {
  static final String LINKS = ".links";

  /** The store path that a file of this name would be. */
  static @Nullable StorePath pathNamed(String name) {
    try {
      return name.length() > StorePath.HASH_LENGTH ? StorePath.parse(name) : null;
    } catch (StoreException e) {
      return null;
    }
  }

  /** Reads the parameters {@code store}, {@code root}, {@code real}, {@code state}, {@code log}. */
  static Layout of(StoreUri uri, FileSystem fileSystem) {
    StoreDirectory directory = uri.directory();
    boolean rooted = uri.parameters().containsKey("root");
    Path root = folder(uri, "root", fileSystem.getPath("/"));
    Path logical = FileNames.toPath(fileSystem, Bytes.utf8(directory.path()));
    Path objects = folder(uri, "real", rooted ? root.resolve("nix/store") : logical);
    Path usualState = root.resolve("nix/var/nix");
    Path state = folder(uri, "state", usualState);
    // Whoever moves the state out of /nix can seldom write logs there.
    boolean usual = rooted || state.equals(usualState);
    Path logs = folder(uri, "log", usual ? root.resolve("nix/var/log/nix") : state.resolve("log"));
    return new Layout(directory, objects, state, logs);
  }

  private static Path folder(StoreUri uri, String parameter, Path otherwise) {
    String value = uri.parameters().get(parameter);
    if (value == null) {
      return otherwise;
    }
    if (!value.startsWith("/")) {
      throw new StoreException(
          "store setting '" + parameter + "' is not an absolute path: '" + value + "'");
    }
    return FileNames.toPath(otherwise.getFileSystem(), Bytes.utf8(value)).normalize();
  }

  void createFolders() throws IOException {
    for (Path folder : List.of(objects, database(), temporaryRoots(), permanentRoots())) {
      if (!Files.isDirectory(folder)) {
        Files.createDirectories(folder);
      }
    }
  }

  Path realPath(StorePath path) {
    return objects.resolve(path.toString());
  }

  Path lockFile(StorePath path) {
    return objects.resolve(path + ".lock");
  }

  Path database() {
    return state.resolve("db");
  }

  Path temporaryRoots() {
    return state.resolve("temproots");
  }

  Path permanentRoots() {
    return state.resolve("gcroots");
  }

  Path indirectRoots() {
    return permanentRoots().resolve("auto");
  }

  /** See {@link PermanentRoots}. */
  Path twins() {
    return permanentRoots().resolve("relocated");
  }

  Path twinTargets() {
    return state.resolve("relocated");
  }

  Path profiles() {
    return state.resolve("profiles");
  }

  Path links() {
    return objects.resolve(LINKS);
  }

  Path optimiserLock() {
    return state.resolve("optimise.lock");
  }

  Path collectorSocketFolder() {
    return state.resolve("gc-socket");
  }

  Path collectorLock() {
    return state.resolve("gc.lock");
  }

  Path collectorSocket() {
    return collectorSocketFolder().resolve("socket");
  }
}
