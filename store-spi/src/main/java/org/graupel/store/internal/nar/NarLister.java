package org.graupel.store.internal.nar;

import com.google.common.io.ByteStreams;
import com.google.common.io.CountingInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.graupel.store.Bytes;
import org.graupel.store.Nar;
import org.graupel.store.StoreException;

/** Reads the table of contents of a NAR in one pass, and can copy one of its files on the way. */
public final class NarLister {
  private static final int MAX_TAG = 32;

  private final CountingInputStream in;
  private final List<String> wanted;
  private final OutputStream out;
  private final List<String> place = new ArrayList<>();

  private NarLister(InputStream in, String wanted, OutputStream out) {
    this.in = new CountingInputStream(in);
    this.wanted = names(wanted);
    this.out = out;
  }

  /** Lists a NAR, and writes the contents of the regular file at {@code wanted} to {@code out}. */
  public static Nar.Entry list(InputStream in, String wanted, OutputStream out) throws IOException {
    NarLister lister = new NarLister(in, wanted, out);
    try {
      if (WireFormat.readNumber(lister.in) != NarStream.MAGIC.length()
          || !lister.padded(NarStream.MAGIC.length()).equals(NarStream.MAGIC)) {
        throw bad("the input is not a Nix archive");
      }
      return lister.node();
    } catch (EOFException e) {
      throw new StoreException("bad archive: unexpected end of file", e);
    }
  }

  /** The names in a path, with "." and ".." resolved. */
  public static List<String> names(String path) {
    List<String> names = new ArrayList<>();
    for (String name : path.split("/", -1)) {
      if (name.equals("..") && !names.isEmpty()) {
        names.removeLast();
      } else if (!name.matches("\\.{0,2}")) {
        names.add(name);
      }
    }
    return names;
  }

  private Nar.Entry node() throws IOException {
    if (place.size() >= NarStream.MAX_DEPTH) {
      throw bad("the NAR's directories are nested beyond the depth of " + NarStream.MAX_DEPTH);
    }
    expect("(", "type");
    String type = text(MAX_TAG);
    return switch (type) {
      case "regular" -> regular();
      case "directory" -> directory();
      case "symlink" -> symlink();
      default -> throw bad("unknown file type '" + type + "'");
    };
  }

  private Nar.Entry regular() throws IOException {
    String tag = text(MAX_TAG);
    boolean executable = tag.equals("executable");
    if (executable) {
      expect("", "contents");
    } else {
      check("contents", tag);
    }
    long size = WireFormat.readNumber(in);
    if (size < 0) {
      throw bad("a file is too large");
    }
    long offset = in.getCount();
    if (ByteStreams.limit(in, size)
            .transferTo(place.equals(wanted) ? out : OutputStream.nullOutputStream())
        < size) {
      throw new EOFException();
    }
    ByteStreams.readFully(in, new byte[NarStream.padding(size)]);
    expect(")");
    return new Nar.Entry(Nar.FileType.REGULAR, executable, size, offset, Bytes.EMPTY, Map.of());
  }

  private Nar.Entry symlink() throws IOException {
    expect("target");
    Bytes target = Bytes.utf8(text(WireFormat.MAX_PATH));
    expect(")");
    return new Nar.Entry(Nar.FileType.SYMLINK, false, 0, 0, target, Map.of());
  }

  private Nar.Entry directory() throws IOException {
    TreeMap<Bytes, Nar.Entry> entries = new TreeMap<>();
    for (String tag = text(MAX_TAG); !tag.equals(")"); tag = text(MAX_TAG)) {
      check("entry", tag);
      expect("(", "name");
      String name = text(WireFormat.MAX_PATH);
      if (!names(name).equals(List.of(name))) {
        throw bad("NAR contains invalid file name '" + name + "'");
      } else if (entries.ceilingKey(Bytes.utf8(name)) != null) {
        throw bad(
            "NAR directory is not sorted: '" + name + "' follows '" + entries.lastKey() + "'");
      }
      expect("node");
      place.add(name);
      entries.put(Bytes.utf8(name), node());
      place.removeLast();
      expect(")");
    }
    return new Nar.Entry(Nar.FileType.DIRECTORY, false, 0, 0, Bytes.EMPTY, entries);
  }

  private void expect(String... tags) throws IOException {
    for (String tag : tags) {
      check(tag, text(MAX_TAG));
    }
  }

  private static void check(String expected, String tag) {
    if (!tag.equals(expected)) {
      throw bad("expected tag '" + expected + "', got '" + tag + "'");
    }
  }

  private String text(int limit) throws IOException {
    long length = WireFormat.readNumber(in);
    if (length < 0 || length > limit) {
      throw bad("a string is longer than " + limit + " bytes");
    }
    return padded((int) length);
  }

  private String padded(int length) throws IOException {
    byte[] bytes = new byte[length + NarStream.padding(length)];
    ByteStreams.readFully(in, bytes);
    return Bytes.unsafeWrap(Arrays.copyOf(bytes, length)).toText();
  }

  private static StoreException bad(String what) {
    return new StoreException("bad archive: " + what);
  }
}
