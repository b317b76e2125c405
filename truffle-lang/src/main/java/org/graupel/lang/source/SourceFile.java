package org.graupel.lang.source;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.lang.ref.Reference;
import java.lang.ref.WeakReference;
import java.util.Arrays;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The bytes of one Nix source, and the name that errors give it. */
public final class SourceFile {
  private final String name;
  private final byte @Nullable [] path;
  private final int length;

  /** Null once it has been {@linkplain #release released}. */
  private volatile byte @Nullable [] text;

  private @Nullable Released released;
  private final boolean shown;
  private volatile int @Nullable [] lineStarts;

  private SourceFile(
      String name, byte @Nullable [] path, byte @Nullable [] text, int length, boolean shown) {
    this.shown = shown;
    this.name = name;
    this.path = path;
    this.text = text;
    this.length = length;
  }

  /** What stays of a text: the lengths of its lines, and a way to read it again. */
  private static final class Released {
    final char[] lineLengths;
    final Supplier<byte @Nullable []> reread;
    volatile Reference<byte[]> again = new WeakReference<>(null);

    Released(char[] lineLengths, Supplier<byte @Nullable []> reread) {
      this.lineLengths = lineLengths;
      this.reread = reread;
    }
  }

  public static SourceFile ofFile(String name, byte[] path, byte[] text) {
    return new SourceFile(name, path, text, text.length, true);
  }

  /** A file that has not been read, as it would be after {@link #release}. */
  public static SourceFile ofReleased(
      String name,
      byte[] path,
      int length,
      char[] lineLengths,
      Supplier<byte @Nullable []> reread) {
    SourceFile file = new SourceFile(name, path, null, length, true);
    file.released = new Released(lineLengths, reread);
    return file;
  }

  /** The lengths of all lines but the last; null unless the text has been released. */
  public char @Nullable [] lineLengths() {
    return released == null ? null : released.lineLengths;
  }

  /** A source that is no file, such as {@code «string»}. */
  public static SourceFile ofText(String name, byte[] text) {
    return new SourceFile(name, null, text, text.length, true);
  }

  /** A blank stand-in for one of Nix's internal files, whose positions programs can observe. */
  public static SourceFile ofUnseen(String path, int lines, int columns) {
    byte[] blank = (" ".repeat(columns) + "\n").repeat(lines).getBytes(UTF_8);
    return new SourceFile(path, path.getBytes(UTF_8), blank, blank.length, false);
  }

  /** Whether an error may point into it. */
  boolean isShown() {
    return shown;
  }

  public String name() {
    return name;
  }

  public byte @Nullable [] path() {
    return path;
  }

  public int length() {
    return length;
  }

  /** The bytes. Those of a released file that has since changed are blank. */
  public byte[] text() {
    byte[] found = textIfAvailable();
    if (found == null) {
      found = new byte[length];
      Arrays.fill(found, (byte) ' ');
      for (int start : lineStarts()) {
        if (start > 0) {
          found[start - 1] = '\n';
        }
      }
    }
    return found;
  }

  byte @Nullable [] textIfAvailable() {
    byte[] found = text;
    if (found == null) {
      Released rest = requireNonNull(released);
      found = rest.again.get();
      found = found != null ? found : rest.reread.get();
      rest.again = new WeakReference<>(found);
    }
    return found;
  }

  /**
   * Lets go of the text, which only errors and tools need once it is compiled. Call this before the
   * file is shared.
   *
   * @param reread gives the same bytes again, or null if the file has changed
   */
  public void release(Supplier<byte @Nullable []> reread) {
    int[] starts = lineStarts();
    char[] lengths = new char[starts.length - 1];
    for (int i = 0; i < lengths.length; i++) {
      if (starts[i + 1] - starts[i] > Character.MAX_VALUE) {
        return;
      }
      lengths[i] = (char) (starts[i + 1] - starts[i]);
    }
    released = new Released(lengths, reread);
    lineStarts = null;
    text = null;
  }

  /** Whether it holds these very bytes. */
  public boolean holds(byte[] other) {
    return Arrays.equals(text, other);
  }

  /** The line, from 1, that holds this offset. */
  int lineOf(int offset) {
    int found = Arrays.binarySearch(lineStarts(), offset);
    return found >= 0 ? found + 1 : -found - 1;
  }

  public int lineStart(int line) {
    return lineStarts()[line - 1];
  }

  /** The offset after the last byte of the line, before its line break. */
  public int lineEnd(int line) {
    byte[] bytes = text();
    int end = lineStart(line);
    while (end < bytes.length && bytes[end] != '\n' && bytes[end] != '\r') {
      end++;
    }
    return end;
  }

  private int[] lineStarts() {
    int[] starts = lineStarts;
    if (starts == null) {
      byte[] bytes = text;
      starts = bytes != null ? findLineStarts(bytes) : addUp(requireNonNull(released).lineLengths);
      lineStarts = starts;
    }
    return starts;
  }

  private static int[] findLineStarts(byte[] text) {
    int[] starts = new int[text.length / 24 + 2];
    int count = 1;
    for (int i = 0; i < text.length; i++) {
      byte c = text[i];
      if (c <= '\r'
          && (c == '\n' || (c == '\r' && (i + 1 == text.length || text[i + 1] != '\n')))) {
        if (count == starts.length) {
          starts = Arrays.copyOf(starts, count * 2);
        }
        starts[count++] = i + 1;
      }
    }
    return Arrays.copyOf(starts, count);
  }

  private static int[] addUp(char[] lengths) {
    int[] starts = new int[lengths.length + 1];
    for (int i = 0; i < lengths.length; i++) {
      starts[i + 1] = starts[i] + lengths[i];
    }
    return starts;
  }
}
