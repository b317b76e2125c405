package org.graupel.store.internal.nar;

import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Collection;
import java.util.Set;
import java.util.TreeSet;
import org.graupel.store.Bytes;
import org.graupel.store.StoreDirectory;
import org.graupel.store.StorePath;

/** Nix's binary encoding: numbers of eight little-endian bytes, and strings padded to eight. */
public final class WireFormat {
  private WireFormat() {}

  public static void writeNumber(OutputStream out, long number) throws IOException {
    out.write(
        ByteBuffer.allocate(Long.BYTES).order(ByteOrder.LITTLE_ENDIAN).putLong(number).array());
  }

  public static void writeText(OutputStream out, String text) throws IOException {
    byte[] bytes = Bytes.utf8(text).unsafeArray();
    writeNumber(out, bytes.length);
    out.write(bytes);
    out.write(new byte[-bytes.length & 7]);
  }

  public static void writePaths(
      OutputStream out, StoreDirectory directory, Collection<StorePath> paths) throws IOException {
    writeNumber(out, paths.size());
    for (StorePath path : paths) {
      writeText(out, directory.print(path));
    }
  }

  public static long readNumber(InputStream in) throws IOException {
    return ByteBuffer.wrap(read(in, Long.BYTES)).order(ByteOrder.LITTLE_ENDIAN).getLong();
  }

  /** Refuses a string of more than {@code limit} bytes before it makes room for it. */
  public static String readText(InputStream in, int limit) throws IOException {
    long length = readNumber(in);
    if (length < 0 || length > limit) {
      throw new IOException("a string is longer than " + limit + " bytes");
    }
    byte[] bytes = read(in, (int) length);
    read(in, -bytes.length & 7);
    return Bytes.unsafeWrap(bytes).toText();
  }

  public static Set<StorePath> readPaths(InputStream in, StoreDirectory directory)
      throws IOException {
    Set<StorePath> paths = new TreeSet<>();
    for (long left = readNumber(in); left != 0; left--) {
      paths.add(directory.parse(readText(in, MAX_PATH)));
    }
    return paths;
  }

  /** The longest path that any file system takes. */
  public static final int MAX_PATH = 4096;

  private static byte[] read(InputStream in, int count) throws IOException {
    byte[] bytes = in.readNBytes(count);
    if (bytes.length < count) {
      throw new EOFException("unexpected end of input");
    }
    return bytes;
  }
}
