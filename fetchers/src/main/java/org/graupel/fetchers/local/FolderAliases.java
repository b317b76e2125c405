package org.graupel.fetchers.local;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.graupel.store.internal.util.FileTrees;

/**
 * JGit and {@link ProcessBuilder} name folders by text. For a folder whose name the locale cannot
 * spell they get a temporary link, which lasts until this is closed.
 */
public final class FolderAliases implements AutoCloseable {
  private final List<Path> temporary = new ArrayList<>();

  public FolderAliases() {}

  public File of(Path folder) throws IOException {
    try {
      if (folder.toFile().toPath().equals(folder)) {
        return folder.toFile();
      }
    } catch (InvalidPathException e) {
      // The link will do.
    }
    temporary.add(Files.createTempDirectory("graupel-alias"));
    return Files.createSymbolicLink(temporary.getLast().resolve("link"), folder.toAbsolutePath())
        .toFile();
  }

  @Override
  public void close() throws IOException {
    while (!temporary.isEmpty()) {
      FileTrees.delete(temporary.removeLast());
    }
  }
}
