package org.graupel.fetchers.archive;

import java.io.IOException;
import java.io.InputStream;
import org.graupel.store.Bytes;

/**
 * One member of an archive.
 *
 * @param target of a link; otherwise empty
 * @param modified in seconds
 */
public record ArchiveEntry(Bytes name, FileType type, Bytes target, long modified) {
  /** What a store can hold. */
  public enum FileType {
    DIRECTORY,
    FILE,
    EXECUTABLE,
    SYMLINK,
    HARD_LINK;

    static FileType ofFile(long mode) {
      return (mode & 0100) == 0 ? FILE : EXECUTABLE;
    }
  }

  /** Takes the entries in the archive's order. */
  @FunctionalInterface
  public interface Visitor {
    /** The contents of a file can be read until this returns. */
    void visit(ArchiveEntry entry, InputStream contents) throws IOException;
  }
}
