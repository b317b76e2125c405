package org.graupel.lang.source;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** The bytes of one Nix source, and the name that errors give it. */
public final class SourceFile {
  private final String name;
  private final byte @Nullable [] path;
  private final byte[] text;
  private final boolean shown;
  private volatile int @Nullable [] lineStarts;

  private SourceFile(String name, byte @Nullable [] path, byte[] text, boolean shown) {
    this.shown = shown;
    this.name = name;
    this.path = path;
    this.text = text;
  }

  public static SourceFile ofFile(String name, byte[] path, byte[] text) {
    return new SourceFile(name, path, text, true);
  }

  /** A source that is no file, such as {@code «string»}. */
  public static SourceFile ofText(String name, byte[] text) {
    return new SourceFile(name, null, text, true);
  }

  /** A blank stand-in for one of Nix's internal files, whose positions programs can observe. */
  public static SourceFile ofUnseen(String path, int lines, int columns) {
    byte[] blank = (" ".repeat(columns) + "\n").repeat(lines).getBytes(UTF_8);
    return new SourceFile(path, path.getBytes(UTF_8), blank, false);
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

  public byte[] text() {
    return text;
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
    int end = lineStart(line);
    while (end < text.length && text[end] != '\n' && text[end] != '\r') {
      end++;
    }
    return end;
  }

  private int[] lineStarts() {
    int[] starts = lineStarts;
    if (starts == null) {
      starts = new int[64];
      int count = 1;
      for (int i = 0; i < text.length; i++) {
        boolean loneReturn = text[i] == '\r' && (i + 1 == text.length || text[i + 1] != '\n');
        if (text[i] == '\n' || loneReturn) {
          if (count == starts.length) {
            starts = Arrays.copyOf(starts, count * 2);
          }
          starts[count++] = i + 1;
        }
      }
      starts = Arrays.copyOf(starts, count);
      lineStarts = starts;
    }
    return starts;
  }
}
