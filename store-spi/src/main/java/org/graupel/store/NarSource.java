package org.graupel.store;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Path;
import org.graupel.store.internal.nar.NarStream;

/**
 * A NAR that is produced only when it is needed. Any thread may use it, but one at a time: it need
 * not be thread-safe.
 */
@FunctionalInterface
public interface NarSource {
  /**
   * Opens the NAR at its start. The caller closes the stream.
   *
   * @throws IOException if its files cannot be read
   */
  InputStream open() throws IOException;

  /** The NAR of a file tree. */
  static NarSource of(Path root) {
    return of(root, Nar.Filter.ALL);
  }

  /** The NAR of a file tree, with the entries that a filter keeps. Each reading asks it anew. */
  static NarSource of(Path root, Nar.Filter filter) {
    return () -> NarStream.ofTree(root, filter);
  }

  /** The NAR of one regular file that is not executable. */
  static NarSource ofContents(Bytes contents) {
    return () -> NarStream.ofContents(contents);
  }

  /**
   * Writes the whole NAR, and leaves {@code out} open.
   *
   * @throws IOException if reading its files or writing to {@code out} fails
   */
  default void writeTo(OutputStream out) throws IOException {
    try (InputStream in = open()) {
      in.transferTo(out);
    }
  }
}
