package org.graupel.lang.compiler;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.Supplier;
import org.graupel.lang.source.SourceFile;
import org.graupel.lang.value.NixPath;
import org.graupel.lang.value.Symbol;
import org.graupel.lang.value.SymbolTable;
import org.graupel.store.Bytes;
import org.jspecify.annotations.Nullable;

/** A {@link CodeImage} as bytes, for another process of the same build. */
public final class StoredImage {
  /** Raise it when this layout, an opcode or the compiler's choices change. */
  private static final int FORMAT = 1;

  private final byte[] bytes;
  private int offset;

  private StoredImage(byte[] bytes) {
    this.bytes = bytes;
  }

  /**
   * Returns null if the source still holds its text.
   *
   * @param key everything that the image depends on
   */
  public static byte @Nullable [] write(CodeImage image, byte[] key) {
    char[] lines = image.file().lineLengths();
    if (lines == null) {
      return null;
    }
    CodeBuffer out = new CodeBuffer(2 * image.code.length);
    out.number(FORMAT);
    out.string(key, 0);
    out.number(image.file().length());
    out.number(lines.length);
    for (char line : lines) {
      out.number(line);
    }
    out.number(image.names.length);
    for (Symbol name : image.names) {
      out.string(name.bytes(), 0);
    }
    out.number(image.likelyPaths().size());
    for (NixPath path : image.likelyPaths()) {
      out.string(path.bytes(), 0);
    }
    out.number(image.warnings().size());
    for (String warning : image.warnings()) {
      out.string(Bytes.utf8(warning).unsafeArray(), 0);
    }
    out.string(image.code, 0);
    out.number(image.writtenNames().size());
    out.number(image.root());
    return out.toByteArray();
  }

  /**
   * Returns null if the bytes were written under another key or format. They must have passed a
   * checksum, since the code in them is not verified.
   *
   * @param reread see {@link SourceFile#release}
   */
  public static @Nullable CodeImage read(
      byte[] stored,
      byte[] key,
      NixPath file,
      Supplier<byte @Nullable []> reread,
      SymbolTable symbols) {
    StoredImage in = new StoredImage(stored);
    try {
      return in.number() == FORMAT && Arrays.equals(in.string(), key)
          ? in.image(file, reread, symbols)
          : null;
    } catch (IndexOutOfBoundsException e) {
      return null;
    }
  }

  private CodeImage image(NixPath path, Supplier<byte @Nullable []> reread, SymbolTable symbols) {
    int length = number();
    char[] lines = new char[count()];
    for (int i = 0; i < lines.length; i++) {
      lines[i] = (char) number();
    }
    Symbol[] names = new Symbol[count()];
    for (int i = 0; i < names.length; i++) {
      int size = count();
      offset += size;
      names[i] = symbols.intern(bytes, offset - size, offset);
    }
    List<NixPath> paths = new ArrayList<>();
    for (int left = count(); left > 0; left--) {
      paths.add(NixPath.of(string()));
    }
    List<String> warnings = new ArrayList<>();
    for (int left = count(); left > 0; left--) {
      warnings.add(Bytes.unsafeWrap(string()).toText());
    }
    SourceFile file = SourceFile.ofReleased(path.toString(), path.bytes(), length, lines, reread);
    return new CodeImage(
        file,
        path.parent(),
        string(),
        names,
        number(),
        number(),
        List.copyOf(paths),
        List.copyOf(warnings),
        null);
  }

  private int number() {
    int value = 0;
    for (int shift = 0; ; shift += 7) {
      int next = bytes[offset++];
      value |= (next & 0x7f) << shift;
      if (next >= 0) {
        return value;
      }
    }
  }

  /** The number of things that follow, each of which takes at least a byte. */
  private int count() {
    return Objects.checkIndex(number(), bytes.length - offset + 1);
  }

  private byte[] string() {
    int length = count();
    offset += length;
    return Arrays.copyOfRange(bytes, offset - length, offset);
  }
}
