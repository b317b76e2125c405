package org.graupel.store.local.fs;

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
import org.graupel.store.internal.util.PathCodec;
import org.graupel.store.local.roots.PermanentRoots;
import org.jspecify.annotations.Nullable;

/**
 * Where Nix keeps each part of a store.
 *
 * @param objects the folder that really holds the store objects
 */
public record StoreLayout(StoreDirectory directory, Path objects, Path state, Path logs) {
  public static final String LINKS = ".links";

  /** The store path that a file of this name would be. */
  public static @Nullable StorePath pathNamed(String name) {
    try {
      return name.length() > StorePath.HASH_LENGTH ? StorePath.parse(name) : null;
    } catch (StoreException e) {
      return null;
    }
  }

  /** Reads the parameters {@code store}, {@code root}, {@code real}, {@code state}, {@code log}. */
  public static StoreLayout of(StoreUri uri, FileSystem fileSystem) {
    StoreDirectory directory = uri.directory();
    boolean rooted = uri.parameters().containsKey("root");
    Path root = folder(uri, "root", fileSystem.getPath("/"));
    Path logical = PathCodec.toPath(fileSystem, Bytes.utf8(directory.path()));
    Path objects = folder(uri, "real", rooted ? root.resolve("nix/store") : logical);
    Path usualState = root.resolve("nix/var/nix");
    Path state = folder(uri, "state", usualState);
    // A user who moves the state directory out of /nix can seldom write logs under /nix.
    boolean usual = rooted || state.equals(usualState);
    Path logs = folder(uri, "log", usual ? root.resolve("nix/var/log/nix") : state.resolve("log"));
    return new StoreLayout(directory, objects, state, logs);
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
    return PathCodec.toPath(otherwise.getFileSystem(), Bytes.utf8(value)).normalize();
  }

  public void createFolders() throws IOException {
    if (!Files.isDirectory(database())) {
      // Scripts that set up root's profiles or roots expect these in a new store.
      Files.createDirectories(profiles().resolve("per-user"));
      Files.createDirectories(permanentRoots().resolve("per-user"));
    }

    for (Path folder : List.of(objects, links(), database(), temporaryRoots(), permanentRoots())) {
      if (!Files.isDirectory(folder)) {
        Files.createDirectories(folder);
      }
    }
  }

  public Path realPath(StorePath path) {
    return objects.resolve(path.toString());
  }

  Path lockFile(StorePath path) {
    return objects.resolve(path + ".lock");
  }

  public Path database() {
    return state.resolve("db");
  }

  public Path temporaryRoots() {
    return state.resolve("temproots");
  }

  public Path permanentRoots() {
    return state.resolve("gcroots");
  }

  public Path indirectRoots() {
    return permanentRoots().resolve("auto");
  }

  /** The directory of the extra links that Nix's collector needs; see {@link PermanentRoots}. */
  public Path twins() {
    return permanentRoots().resolve("relocated");
  }

  public Path twinTargets() {
    return state.resolve("relocated");
  }

  public Path profiles() {
    return state.resolve("profiles");
  }

  public Path links() {
    return objects.resolve(LINKS);
  }

  public Path optimiserLock() {
    return state.resolve("optimise.lock");
  }

  public Path collectorSocketFolder() {
    return state.resolve("gc-socket");
  }

  public Path collectorLock() {
    return state.resolve("gc.lock");
  }

  public Path collectorSocket() {
    return collectorSocketFolder().resolve("socket");
  }
}
