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
 * Makes temporary symlinks to directories whose names the locale cannot encode, since JGit and
 * {@link ProcessBuilder} take directories as strings. The links last until this is closed.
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
      // Fall back to a link.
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
