package org.graupel.store.internal.nar;

import static java.nio.file.StandardOpenOption.CREATE_NEW;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import org.graupel.store.Bytes;
import org.graupel.store.Nar;
import org.graupel.store.StoreException;
import org.graupel.store.internal.util.FileTrees;
import org.graupel.store.internal.util.PathCodec;

/** Parses a NAR into files. It takes only the one canonical NAR of each tree. */
public final class NarRestorer {
  private static final int MAX_TAG = 32;
  private static final int MAX_NAME = 255;
  private static final int MAX_TARGET = 4095;

  private final InputStream in;
  private final boolean canonical;
  private final NarHasher hasher;
  private final byte[] word = new byte[Long.BYTES];
  private final ByteBuffer wordView = ByteBuffer.wrap(word).order(ByteOrder.LITTLE_ENDIAN);
  private byte[] buffer = new byte[0];
  private boolean created;

  private NarRestorer(InputStream in, NarHasher hasher, boolean canonical) {
    this.hasher = hasher;
    this.in = in;
    this.canonical = canonical;
  }

  /** As {@link Nar#restore}; {@code canonical} gives the files a store's permissions and times. */
  public static Nar.Digest restore(InputStream in, Path target, boolean canonical)
      throws IOException {
    NarHasher hasher = new NarHasher();
    NarRestorer restorer = new NarRestorer(in, hasher, canonical);
    try (hasher) {
      restorer.magic();
      restorer.node(target, 0);
      return hasher.finish();
    } catch (IOException | RuntimeException e) {
      if (restorer.created) {
        FileTrees.deleteAfter(e, target);
      }
      throw e;
    }
  }

  private void magic() throws IOException {
    int length = NarStream.MAGIC.length();
    if (number() != length || !padded(length).toString().equals(NarStream.MAGIC)) {
      throw bad("the input is not a Nix archive");
    }
  }

  private void node(Path path, int depth) throws IOException {
    if (depth >= NarStream.MAX_DEPTH) {
      throw bad("the NAR's directories are nested beyond the depth of " + NarStream.MAX_DEPTH);
    }
    expect("(");
    expect("type");
    String type = tag();
    switch (type) {
      case "regular" -> regular(path);
      case "directory" -> directory(path, depth);
      case "symlink" -> symlink(path);
      default -> throw bad("unknown file type '" + type + "'");
    }
  }

  private void regular(Path path) throws IOException {
    String tag = tag();
    boolean executable = tag.equals("executable");
    if (executable) {
      expect("");
      tag = tag();
    }
    check("contents", tag);
    long size = number();
    if (size < 0) {
      throw bad("a file is too large");
    }
    if (buffer.length < Math.min(size, 65536)) {
      buffer = new byte[(int) Math.min(size, 65536)];
    }
    try (OutputStream out = Files.newOutputStream(path, CREATE_NEW)) {
      created = true;
      for (long left = size; left > 0; left -= buffer.length) {
        int count = (int) Math.min(left, buffer.length);
        fill(buffer, count);
        out.write(buffer, 0, count);
      }
    }
    padding(size);
    expect(")");
    if (canonical) {
      FileTrees.seal(path, executable);
    } else if (executable) {
      FileTrees.makeExecutable(path);
    }
  }

  private void symlink(Path path) throws IOException {
    expect("target");
    Bytes target = string(MAX_TARGET, "a link target");
    if (target.isEmpty() || has(target, '\0')) {
      throw bad("NAR contains invalid symlink target");
    }
    PathCodec.createLink(path, target);
    created = true;
    expect(")");
    if (canonical) {
      FileTrees.resetTime(path);
    }
  }

  private void directory(Path path, int depth) throws IOException {
    Files.createDirectory(path);
    created = true;
    Bytes previous = Bytes.EMPTY;
    for (String tag = tag(); !tag.equals(")"); tag = tag()) {
      check("entry", tag);
      expect("(");
      expect("name");
      Bytes name = string(MAX_NAME, "a file name");
      String shown = name.toString();
      if (name.isEmpty()
          || shown.equals(".")
          || shown.equals("..")
          || has(name, '/')
          || has(name, '\0')) {
        throw bad("NAR contains invalid file name '" + shown + "'");
      }
      if (name.compareTo(previous) <= 0) {
        throw bad("NAR directory is not sorted: '" + shown + "' follows '" + previous + "'");
      }
      previous = name;
      expect("node");
      Path child = PathCodec.resolve(path, name);
      // Other file systems have separators and roots of their own, such as "\" and "C:".
      if (!path.equals(child.getParent())) {
        throw bad("NAR contains invalid file name '" + shown + "'");
      }
      node(child, depth + 1);
      expect(")");
    }
    if (canonical) {
      FileTrees.seal(path, true);
    }
  }

  private static boolean has(Bytes bytes, char c) {
    for (byte b : bytes.unsafeArray()) {
      if (b == c) {
        return true;
      }
    }
    return false;
  }

  private void expect(String tag) throws IOException {
    check(tag, tag());
  }

  private static void check(String expected, String tag) {
    if (!tag.equals(expected)) {
      throw bad("expected tag '" + expected + "', got '" + tag + "'");
    }
  }

  private String tag() throws IOException {
    return string(MAX_TAG, "a tag").toString();
  }

  private Bytes string(int limit, String what) throws IOException {
    long length = number();
    if (length < 0 || length > limit) {
      throw bad(what + " is longer than " + limit + " bytes");
    }
    return padded((int) length);
  }

  private Bytes padded(int length) throws IOException {
    byte[] bytes = new byte[length];
    fill(bytes, length);
    padding(length);
    return Bytes.unsafeWrap(bytes);
  }

  private void padding(long length) throws IOException {
    wordView.putLong(0, 0);
    fill(word, NarStream.padding(length));
    if (wordView.getLong(0) != 0) {
      throw bad("non-zero padding");
    }
  }

  private long number() throws IOException {
    fill(word, Long.BYTES);
    return wordView.getLong(0);
  }

  private void fill(byte[] target, int count) throws IOException {
    if (in.readNBytes(target, 0, count) < count) {
      throw bad("unexpected end of file");
    }
    hasher.write(target, count);
  }

  private static StoreException bad(String what) {
    return new StoreException("bad archive: " + what);
  }
}
