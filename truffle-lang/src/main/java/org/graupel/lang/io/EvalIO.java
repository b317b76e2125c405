package org.graupel.lang.io;

import java.io.IOException;
import java.nio.file.Path;
import java.util.function.Supplier;
import org.graupel.store.Bytes;
import org.graupel.store.Hash;
import org.graupel.store.HashAlgorithm;
import org.graupel.store.Nar;
import org.graupel.store.NarSource;
import org.jspecify.annotations.Nullable;

/**
 * Every read of the world outside the store. It is asked only what has been allowed, about paths
 * whose parents are no links.
 */
public interface EvalIO {
  /** What is there, without following a link; null if nothing is. */
  Nar.@Nullable FileType type(Path path) throws IOException;

  byte[] read(Path file) throws IOException;

  /**
   * One state of a file.
   *
   * @param stamp changes with every edit
   * @param reread gives the file's bytes for as long as it has this stamp, and then null
   */
  record Version(String stamp, Supplier<byte @Nullable []> reread) {}

  /** The file's present state, if that can be told without reading it. This counts as a read. */
  default @Nullable Version version(Path file) {
    return null;
  }

  Listing list(Path folder) throws IOException;

  Bytes readLink(Path link) throws IOException;

  Hash hash(Path file, HashAlgorithm algorithm) throws IOException;

  /** The NAR of what the filter keeps of a tree, which it is asked about once. */
  Archive archive(Path root, Nar.Filter filter);

  /** The same for a regular file. */
  default Archive archiveFile(Path file) throws IOException {
    return archive(file, Nar.Filter.ALL);
  }

  /** The NAR of a file's contents alone. */
  NarSource flatArchive(Path file) throws IOException;

  /** A variable of the environment, or an empty text. */
  String variable(String name);

  /** The seconds since 1970. */
  long time();

  /** A NAR that has been hashed, and can be read again. */
  record Archive(Nar.Digest digest, NarSource source) {}
}
