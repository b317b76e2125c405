package org.graupel.store.internal.util;

import com.google.common.jimfs.Configuration;
import com.google.common.jimfs.Jimfs;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/**
 * A temporary folder that can hold any tree of a store. The file systems of macOS and Windows fold
 * case, and that of Windows has no executable bit, so there the folder is in memory.
 */
public final class ExactFolder implements Closeable {
  private final Path path;
  private final boolean inMemory;

  private ExactFolder(Path path, boolean inMemory) {
    this.path = path;
    this.inMemory = inMemory;
  }

  public static ExactFolder create(String prefix) throws IOException {
    return insteadOf(Files.createTempDirectory(prefix));
  }

  /** Takes this empty folder if it will do, and otherwise deletes it. */
  public static ExactFolder insteadOf(Path folder) throws IOException {
    Path probe = Files.createFile(folder.resolve("a"));
    boolean exact =
        folder.getFileSystem().supportedFileAttributeViews().contains("posix")
            && !Files.exists(folder.resolve("A"));
    Files.delete(probe);
    if (exact) {
      return new ExactFolder(folder, false);
    }
    Files.delete(folder);
    Configuration memory =
        Configuration.unix().toBuilder()
            .setAttributeViews("basic", "owner", "posix", "unix", "user")
            .setBlockSize(1024)
            .setMaxSize(Runtime.getRuntime().maxMemory() / 2)
            .build();
    return new ExactFolder(
        Files.createDirectory(Jimfs.newFileSystem(memory).getPath("/scratch")), true);
  }

  public Path path() {
    return path;
  }

  @Override
  public void close() throws IOException {
    if (inMemory) {
      path.getFileSystem().close();
    } else {
      FileTrees.delete(path);
    }
  }
}
