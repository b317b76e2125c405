package org.graupel.runtime.shell;

import java.io.IOException;
import java.nio.file.FileSystemLoopException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.graupel.runtime.util.StoreSymlinkResolver;
import org.graupel.store.Bytes;
import org.graupel.store.Store;
import org.graupel.store.StoreException;
import org.graupel.store.StorePath;
import org.graupel.store.internal.util.FileTrees;
import org.graupel.store.internal.util.PathCodec;

/** Lists the programs of a store path, wherever the store lies. */
public final class StorePrograms {
  private StorePrograms() {}

  /** The names of the programs in its {@code bin}, without hidden ones. */
  public static List<Bytes> of(Store store, StorePath path) {
    return in(store, store.directory().print(path) + "/bin");
  }

  /** The same for any folder, by its logical path. One outside the store has none. */
  static List<Bytes> in(Store store, String bin) {
    List<Bytes> names = new ArrayList<>();
    try {
      StoreSymlinkResolver.Resolved folder =
          StoreSymlinkResolver.resolve(store, bin, store::isValid);
      if (Files.isDirectory(folder.file())) {
        for (Bytes name : PathCodec.list(folder.file()).keySet()) {
          if (!name.toText().startsWith(".")
              && isProgram(store, folder.logical() + "/" + name.toText())) {
            names.add(name);
          }
        }
      }
    } catch (NoSuchFileException | FileSystemLoopException e) {
      return List.of();
    } catch (IOException e) {
      throw StoreException.of("listing '" + bin + "'", e);
    }
    return names.stream().sorted().toList();
  }

  private static boolean isProgram(Store store, String logical) throws IOException {
    try {
      Path file = StoreSymlinkResolver.resolve(store, logical, store::isValid).file();
      return Files.isRegularFile(file) && FileTrees.isExecutable(FileTrees.stat(file));
    } catch (NoSuchFileException e) {
      // A link out of the store, as the bundled library makes to the host's tools.
      return true;
    } catch (FileSystemLoopException e) {
      return false;
    }
  }
}
