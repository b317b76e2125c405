package org.graupel.store;

import com.google.common.collect.ImmutableSortedMap;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;
import org.graupel.store.internal.nar.HashingSink;
import org.graupel.store.internal.nar.NarLister;
import org.graupel.store.internal.nar.NarRestorer;

/**
 * Nix archives. Everything streams, in memory that does not grow with the size of the files.
 * Thread-safe.
 */
public final class Nar {
  private Nar() {}

  /** What a directory entry is. A NAR cannot hold {@link #OTHER}, so a filter must drop it. */
  public enum FileType {
    REGULAR,
    DIRECTORY,
    SYMLINK,
    OTHER
  }

  /**
   * Chooses the entries of a NAR. It is called on the thread that reads the NAR, depth first and in
   * name order. It is not called for the root, or inside a directory that it refused. Its
   * exceptions reach the reader unchanged.
   */
  @FunctionalInterface
  public interface Filter {
    /** Keeps every entry. */
    Filter ALL = (_, _) -> true;

    /** Whether to keep the entry at {@code relativePath}, such as {@code src/main.c}. */
    boolean keep(Bytes relativePath, FileType type);
  }

  /** The hash and length of a NAR. */
  public record Digest(Hash hash, long size) {}

  /**
   * Writes the NAR of a file tree, and leaves {@code out} open.
   *
   * @throws IOException if reading the tree or writing to {@code out} fails
   * @throws StoreException if the filter keeps a special file, such as a socket
   */
  public static void write(Path root, Filter filter, OutputStream out) throws IOException {
    NarSource.of(root, filter).writeTo(out);
  }

  /**
   * The SHA-256 and length of a NAR.
   *
   * @throws StoreException if the NAR cannot be read
   */
  public static Digest digest(NarSource nar) {
    return digest(nar, HashAlgorithm.SHA256);
  }

  /**
   * The hash and length of a NAR.
   *
   * @throws StoreException if the NAR cannot be read
   */
  public static Digest digest(NarSource nar, HashAlgorithm algorithm) {
    HashingSink sink = new HashingSink(algorithm);
    try {
      nar.writeTo(sink);
    } catch (IOException e) {
      throw StoreException.of("reading a file tree", e);
    }
    return sink.finish();
  }

  /**
   * Unpacks one NAR at {@code target}, which must not exist, and reads no byte past its end. On
   * failure nothing is left there.
   *
   * @return the SHA-256 and length of what was read
   * @throws StoreException if the archive is malformed
   * @throws IOException if reading {@code in} or writing the files fails
   */
  public static Digest restore(InputStream in, Path target) throws IOException {
    return NarRestorer.restore(in, target, false);
  }

  /**
   * A file, link or directory in a NAR. Immutable.
   *
   * @param size the length of a regular file, and otherwise zero
   * @param offset where a regular file's contents start in the NAR, and otherwise zero
   * @param target a link's target, and otherwise empty
   * @param entries a directory's entries, sorted by name
   */
  public record Entry(
      FileType type,
      boolean executable,
      long size,
      long offset,
      Bytes target,
      Map<Bytes, Entry> entries) {
    public Entry {
      entries = ImmutableSortedMap.copyOf(entries);
    }

    /** The entry at a path such as {@code /bin/hello} below this one. No link is followed. */
    public Optional<Entry> find(String path) {
      Entry entry = this;
      for (String name : NarLister.names(path)) {
        entry = entry.entries.get(Bytes.utf8(name));
        if (entry == null) {
          return Optional.empty();
        }
      }
      return Optional.of(entry);
    }
  }

  /**
   * Lists one NAR without unpacking it.
   *
   * @throws StoreException if the archive is malformed
   * @throws IOException if reading {@code in} fails
   */
  public static Entry list(InputStream in) throws IOException {
    return NarLister.list(in, "/", OutputStream.nullOutputStream());
  }

  /**
   * Copies the contents of one regular file of a NAR, such as {@code /bin/hello}, to {@code out}.
   *
   * @throws StoreException if the archive is malformed, or has no such file
   * @throws IOException if reading {@code in} or writing to {@code out} fails
   */
  public static void extract(InputStream in, String path, OutputStream out) throws IOException {
    if (NarLister.list(in, path, out)
        .find(path)
        .filter(entry -> entry.type == FileType.REGULAR)
        .isEmpty()) {
      throw new StoreException(
          "NAR does not contain regular file '/" + String.join("/", NarLister.names(path)) + "'");
    }
  }
}
