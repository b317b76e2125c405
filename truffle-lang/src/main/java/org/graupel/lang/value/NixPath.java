package org.graupel.lang.value;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Arrays;
import org.graupel.lang.limits.Meter;
import org.graupel.store.Bytes;
import org.jspecify.annotations.Nullable;

/** An absolute path without {@code .}, {@code ..} or doubled slashes. It need not exist. */
public final class NixPath implements Comparable<NixPath> {
  public static final NixPath ROOT = new NixPath(new byte[] {'/'}, false);

  private final byte[] bytes;
  private final boolean bundled;

  /** Threads race on it, and all would write the same. */
  private int hash;

  private NixPath(byte[] bytes, boolean bundled) {
    this.bytes = bytes;
    this.bundled = bundled;
  }

  /** The path that this text names from the root. */
  public static NixPath of(byte[] text) {
    return ROOT.resolve(text);
  }

  public static NixPath of(String text) {
    return of(Bytes.utf8(text).unsafeArray());
  }

  /** The same path among the files of {@code <nix>}, which are a file system of their own. */
  public NixPath asBundled() {
    return new NixPath(bytes, true);
  }

  public boolean isBundled() {
    return bundled;
  }

  public byte[] bytes() {
    return bytes;
  }

  public boolean isRoot() {
    return bytes.length == 1;
  }

  /** Follows an absolute or relative path from here, by its text alone. */
  public NixPath resolve(byte[] text) {
    int length = isRoot() || (text.length > 0 && text[0] == '/') ? 0 : bytes.length;
    Meter.charge(2L * (length + text.length));
    byte[] out = Arrays.copyOf(bytes, length + text.length + 1);
    for (int start = 0, end; start < text.length; start = end + 1) {
      end = start;
      while (end < text.length && text[end] != '/') {
        end++;
      }
      int size = end - start;
      if (size == 2 && text[start] == '.' && text[start + 1] == '.') {
        length = Math.max(0, lastSlash(out, length));
      } else if (size > 1 || (size == 1 && text[start] != '.')) {
        out[length++] = '/';
        System.arraycopy(text, start, out, length, size);
        length += size;
      }
    }
    return new NixPath(length == 0 ? ROOT.bytes : Arrays.copyOf(out, length), bundled);
  }

  /** The parent; the root is its own. */
  public NixPath parent() {
    Meter.charge(bytes.length);
    return new NixPath(Arrays.copyOf(bytes, Math.max(1, lastSlash(bytes, bytes.length))), bundled);
  }

  /** The last component; the root's is empty. */
  public byte[] baseName() {
    return Arrays.copyOfRange(bytes, lastSlash(bytes, bytes.length) + 1, bytes.length);
  }

  public boolean endsWith(String ascii) {
    int start = bytes.length - ascii.length();
    return start >= 0 && ascii.equals(new String(bytes, start, ascii.length(), UTF_8));
  }

  /** Whether this is {@code other} or lies below it. */
  public boolean isWithin(NixPath other) {
    int length = other.bytes.length;
    return other.isRoot()
        || (bytes.length >= length
            && (bytes.length == length || bytes[length] == '/')
            && Arrays.equals(bytes, 0, length, other.bytes, 0, length));
  }

  /** The relative path from {@code ancestor} to here. */
  public byte[] below(NixPath ancestor) {
    int start = ancestor.isRoot() ? 1 : ancestor.bytes.length + 1;
    return Arrays.copyOfRange(bytes, Math.min(start, bytes.length), bytes.length);
  }

  /** The offset of the last slash before {@code end}, or -1. */
  public static int lastSlash(byte[] text, int end) {
    int at = end - 1;
    while (at >= 0 && text[at] != '/') {
      at--;
    }
    return at;
  }

  /** The path as values and errors show it. */
  public byte[] display() {
    return bundled ? ("<nix" + new String(bytes, UTF_8) + ">").getBytes(UTF_8) : bytes;
  }

  @Override
  public int compareTo(NixPath other) {
    return Arrays.compareUnsigned(bytes, other.bytes);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof NixPath path
        && bundled == path.bundled
        && Arrays.equals(bytes, path.bytes);
  }

  @Override
  public int hashCode() {
    if (hash == 0) {
      hash = Arrays.hashCode(bytes);
    }
    return hash;
  }

  @Override
  public String toString() {
    return new String(display(), UTF_8);
  }
}
