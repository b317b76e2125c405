package org.graupel.store.internal.nar;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Iterator;
import java.util.Map;
import java.util.Objects;
import org.graupel.store.Bytes;
import org.graupel.store.Nar;
import org.graupel.store.StoreException;
import org.graupel.store.internal.util.AbstractBulkInputStream;
import org.graupel.store.internal.util.FileTrees;
import org.graupel.store.internal.util.PathCodec;
import org.jspecify.annotations.Nullable;

/**
 * Produces a NAR as it is read. As an input stream, it can feed a parser or a request body without
 * a second thread.
 */
public final class NarStream extends AbstractBulkInputStream {
  static final String MAGIC = "nix-archive-1";
  static final int MAX_DEPTH = 64;

  private record Directory(Bytes prefix, Iterator<Map.Entry<Bytes, Path>> entries) {}

  private final Nar.Filter filter;
  private final ArrayDeque<Directory> directories = new ArrayDeque<>();

  /**
   * Encoded tokens that the next reads return first, from {@link #sent} to the buffer's position.
   */
  private ByteBuffer tokens = ByteBuffer.allocate(256).order(ByteOrder.LITTLE_ENDIAN);

  private int sent;
  private @Nullable InputStream contents;
  private @Nullable Path file;
  private long size;
  private long remaining;

  private NarStream(Nar.Filter filter) {
    this.filter = filter;
    put(MAGIC);
  }

  public static InputStream ofTree(Path root, Nar.Filter filter) throws IOException {
    NarStream stream = new NarStream(filter);
    stream.node(root, new byte[0], FileTrees.stat(root));
    return stream;
  }

  public static InputStream ofContents(Bytes contents) {
    NarStream stream = new NarStream(Nar.Filter.ALL);
    stream.regular(new ByteArrayInputStream(contents.unsafeArray()), contents.length(), false);
    return stream;
  }

  /** The NAR of a regular file's contents alone: links are followed, and it is not executable. */
  public static InputStream ofFlatFile(Path file) throws IOException {
    BasicFileAttributes attributes = Files.readAttributes(file, BasicFileAttributes.class);
    if (!attributes.isRegularFile()) {
      throw new StoreException("file '" + file + "' is not a regular file");
    }
    NarStream stream = new NarStream(Nar.Filter.ALL);
    stream.file = file;
    stream.regular(Files.newInputStream(file), attributes.size(), false);
    return stream;
  }

  static int padding(long length) {
    return (int) (-length & 7);
  }

  @Override
  public int read(byte[] target, int offset, int length) throws IOException {
    Objects.checkFromIndexSize(offset, length, target.length);
    if (length == 0) {
      return 0;
    }
    while (sent == tokens.position()) {
      tokens.clear();
      sent = 0;
      if (contents != null && remaining > 0) {
        int count = contents.read(target, offset, (int) Math.min(length, remaining));
        if (count < 0) {
          throw new StoreException("file '" + file + "' shrank while it was being read");
        }
        remaining -= count;
        return count;
      } else if (contents != null) {
        close();
        tokens.put(new byte[padding(size)]);
        endNode();
      } else if (directories.isEmpty()) {
        return -1;
      } else {
        nextEntry(directories.getLast());
      }
    }
    int count = Math.min(length, tokens.position() - sent);
    tokens.get(sent, target, offset, count);
    sent += count;
    return count;
  }

  @Override
  public long transferTo(OutputStream out) throws IOException {
    // Most NARs are single derivations, for which the usual buffer would be the main cost.
    byte[] buffer = new byte[directories.isEmpty() ? Math.clamp(size, 256, 65536) : 65536];
    long total = 0;
    for (int count; (count = readNBytes(buffer, 0, buffer.length)) > 0; total += count) {
      out.write(buffer, 0, count);
    }
    return total;
  }

  @Override
  public void close() throws IOException {
    InputStream open = contents;
    contents = null;
    if (open != null) {
      open.close();
    }
  }

  private void nextEntry(Directory directory) throws IOException {
    if (!directory.entries.hasNext()) {
      directories.removeLast();
      endNode();
      return;
    }
    Map.Entry<Bytes, Path> entry = directory.entries.next();
    byte[] name = entry.getKey().unsafeArray();
    byte[] prefix = directory.prefix.unsafeArray();
    byte[] relative = Arrays.copyOf(prefix, prefix.length + name.length);
    System.arraycopy(name, 0, relative, prefix.length, name.length);
    BasicFileAttributes attributes = FileTrees.stat(entry.getValue());
    if (filter.keep(Bytes.unsafeWrap(relative), FileTrees.typeOf(attributes))) {
      put("entry", "(", "name");
      put(name);
      put("node");
      node(entry.getValue(), relative, attributes);
    }
  }

  private void node(Path path, byte[] relative, BasicFileAttributes attributes) throws IOException {
    if (directories.size() >= MAX_DEPTH) {
      throw new StoreException(
          "path '" + path + "' is nested beyond a NAR's maximum depth of " + MAX_DEPTH);
    }
    switch (FileTrees.typeOf(attributes)) {
      case REGULAR -> {
        file = path;
        regular(Files.newInputStream(path), attributes.size(), FileTrees.isExecutable(attributes));
      }
      case SYMLINK -> {
        put("(", "type", "symlink", "target");
        put(PathCodec.readLink(path).unsafeArray());
        endNode();
      }
      case DIRECTORY -> {
        put("(", "type", "directory");
        byte[] prefix = relative;
        if (relative.length > 0) {
          prefix = Arrays.copyOf(relative, relative.length + 1);
          prefix[relative.length] = '/';
        }
        directories.add(
            new Directory(Bytes.unsafeWrap(prefix), PathCodec.list(path).entrySet().iterator()));
      }
      case OTHER -> throw new StoreException("file '" + path + "' has an unsupported type");
    }
  }

  private void regular(InputStream in, long length, boolean executable) {
    put("(", "type", "regular");
    if (executable) {
      put("executable", "");
    }
    put("contents");
    reserve(Long.BYTES);
    tokens.putLong(length);
    contents = in;
    size = length;
    remaining = length;
  }

  /** Closes a node, and the directory entry that holds it. */
  private void endNode() {
    put(")");
    if (!directories.isEmpty()) {
      put(")");
    }
  }

  private void put(String... words) {
    for (String word : words) {
      put(word.getBytes(US_ASCII));
    }
  }

  private void put(byte[] token) {
    reserve(token.length + 2 * Long.BYTES);
    tokens.putLong(token.length).put(token).put(new byte[padding(token.length)]);
  }

  private void reserve(int count) {
    if (tokens.remaining() < count) {
      ByteBuffer larger = ByteBuffer.allocate(2 * tokens.capacity() + count);
      tokens = larger.order(ByteOrder.LITTLE_ENDIAN).put(tokens.flip());
    }
  }
}
