package org.graupel.lang.source;

import org.jspecify.annotations.Nullable;

/** A place in a source. Lines and columns count from 1, and columns count bytes, as in Nix. */
public record Position(SourceFile file, int offset) {
  /** The position, or null if it is in a file whose text errors cannot show. */
  public static @Nullable Position shown(@Nullable Position place) {
    return place != null && place.file.isShown() ? place : null;
  }

  public int line() {
    return file.lineOf(offset);
  }

  public int column() {
    return offset - file.lineStart(line()) + 1;
  }

  @Override
  public String toString() {
    return file.name() + ":" + line() + ":" + column();
  }
}
