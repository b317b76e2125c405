package org.graupel.lang.io;

import java.io.IOException;
import java.util.Collection;
import java.util.List;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.function.Predicate;
import org.graupel.lang.value.Shape;
import org.graupel.lang.value.Symbol;
import org.graupel.lang.value.SymbolTable;
import org.graupel.store.Bytes;
import org.graupel.store.Nar;
import org.jspecify.annotations.Nullable;

/**
 * The entries of a folder, in Nix's order. Java learns an entry's type only by a system call of its
 * own, so that is put off until someone asks. Thread-safe.
 */
public final class Listing {
  /** Finds an entry's type; null if it is gone. */
  public interface Types {
    Nar.@Nullable FileType of(Bytes name) throws IOException;
  }

  private static final int ENTRY_BYTES = 160;

  private final List<Bytes> names;
  private final Types source;

  // Threads race on these two, and all would write the same.
  private final Nar.@Nullable FileType[] types;
  private volatile @Nullable Shape shape;

  public Listing(Collection<Bytes> sortedNames, Types source) {
    this.names = List.copyOf(sortedNames);
    this.source = source;
    this.types = new Nar.FileType[names.size()];
  }

  public static Listing of(NavigableMap<Bytes, Nar.FileType> entries) {
    return new Listing(entries.keySet(), entries::get);
  }

  public List<Bytes> names() {
    return names;
  }

  /** Roughly the memory that this takes once its names are interned. */
  public long sizeInBytes() {
    long bytes = 0;
    for (Bytes name : names) {
      bytes += ENTRY_BYTES + 2L * name.unsafeArray().length;
    }
    return bytes;
  }

  /** The type of the entry with this index, if that has been looked up. */
  public Nar.@Nullable FileType knownType(int index) {
    return types[index];
  }

  /** The type of the entry with this index. It is "other" if it cannot be found out. */
  public Nar.FileType type(int index) {
    Nar.FileType type = types[index];
    if (type == null) {
      try {
        type = source.of(names.get(index));
      } catch (IOException e) {
        return Nar.FileType.OTHER;
      }
      types[index] = type;
    }
    return Objects.requireNonNullElse(type, Nar.FileType.OTHER);
  }

  /**
   * The names as those of a set. A listing belongs to one engine, and so to one table of symbols.
   */
  public Shape shape(SymbolTable symbols) {
    Shape known = shape;
    if (known == null) {
      Symbol[] interned = new Symbol[names.size()];
      for (int i = 0; i < interned.length; i++) {
        interned[i] = symbols.intern(names.get(i).unsafeArray());
      }
      known = Shape.of(interned);
      shape = known;
    }
    return known;
  }

  Listing filter(Predicate<Bytes> visible) {
    return new Listing(names.stream().filter(visible).toList(), source);
  }
}
