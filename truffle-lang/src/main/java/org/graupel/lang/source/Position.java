package org.graupel.lang.source;

/** A place in a source. Lines and columns count from 1, and columns count bytes, as in Nix. */
public record Position(SourceFile file, int offset) {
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
