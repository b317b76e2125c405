package org.graupel.lang.value;

import com.oracle.truffle.api.CompilerDirectives.TruffleBoundary;
import org.graupel.lang.source.Position;
import org.jspecify.annotations.Nullable;

/** The names of a set, sorted, and where each was defined. Sets made alike share one shape. */
public final class Shape {
  public static final Shape EMPTY = new Shape(new Symbol[0], null);

  /** Up to here, comparing references one by one beats every index. */
  private static final int SCAN_LIMIT = 24;

  final Symbol[] names;
  final @Nullable Position @Nullable [] positions;
  private int searches;
  private @Nullable Index index;

  public Shape(Symbol[] sortedNames, @Nullable Position @Nullable [] positions) {
    this.names = sortedNames;
    this.positions = positions;
  }

  public static Shape of(Symbol... sortedNames) {
    return new Shape(sortedNames, null);
  }

  public Symbol[] names() {
    return names;
  }

  public int size() {
    return names.length;
  }

  public @Nullable Position position(int slot) {
    return positions == null ? null : positions[slot];
  }

  public Shape withoutPositions() {
    if (positions == null) {
      return this;
    }
    Shape bare = new Shape(names, null);
    bare.index = index;
    return bare;
  }

  /** The slot of the name, or a negative number. */
  @TruffleBoundary(allowInlining = true)
  public int slotOf(Symbol name) {
    Symbol[] all = names;
    if (all.length > SCAN_LIMIT) {
      return slotInLarge(name);
    }
    for (int i = 0; i < all.length; i++) {
      if (all[i] == name) {
        return i;
      }
    }
    return -1;
  }

  private int slotInLarge(Symbol name) {
    Index built = index;
    if (built == null) {
      // Most large sets are passing results of `//`, read too seldom to pay for an index.
      if (++searches < names.length / 8) {
        return search(name, 0);
      }
      built = new Index(names);
      index = built;
    }
    return built.slotOf(name, names);
  }

  /** Like {@link Arrays#binarySearch}, from the given slot on. */
  int search(Symbol name, int from) {
    int low = from;
    int high = names.length - 1;
    while (low <= high) {
      int middle = (low + high) >>> 1;
      int order = names[middle].compareTo(name);
      if (order == 0) {
        return middle;
      } else if (order < 0) {
        low = middle + 1;
      } else {
        high = middle - 1;
      }
    }
    return -low - 1;
  }

  /** An open-addressed table of slots. Its field is final, so a racing reader sees it whole. */
  private static final class Index {
    private final int[] table;

    Index(Symbol[] names) {
      int[] slots = new int[Integer.highestOneBit(names.length) * 4];
      for (int slot = 0; slot < names.length; slot++) {
        int at = names[slot].hashCode() & (slots.length - 1);
        while (slots[at] != 0) {
          at = (at + 1) & (slots.length - 1);
        }
        slots[at] = slot + 1;
      }
      table = slots;
    }

    int slotOf(Symbol name, Symbol[] names) {
      for (int at = name.hashCode(); ; at++) {
        int slot = table[at & (table.length - 1)] - 1;
        if (slot < 0 || names[slot] == name) {
          return slot;
        }
      }
    }
  }
}
