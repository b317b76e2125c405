package org.graupel.lang.value;

import com.oracle.truffle.api.CompilerDirectives.TruffleBoundary;
import java.lang.invoke.VarHandle;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** The names of a set, sorted, and the means to find one. */
final class KeyTable {
  /** Up to here, comparing references one by one beats every index. */
  static final int SCAN_LIMIT = 24;

  /** Up to here, that also beats a binary search, which must read the names themselves. */
  private static final int SEARCH_LIMIT = 256;

  final Symbol[] names;

  // Threads race on these, and all would write the same.
  private int hash;
  private int searches;
  private int @Nullable [] index;
  private @Nullable Shape plain;
  private @Nullable KeyTable lastSubset;

  KeyTable(Symbol[] sortedNames) {
    this.names = sortedNames;
  }

  /** The names in the first {@code count} of these slots. Sets made alike lose the same names. */
  KeyTable keep(int[] slots, int count) {
    KeyTable subset = lastSubset;
    int same = 0;
    while (subset != null
        && subset.names.length == count
        && same < count
        && subset.names[same] == names[slots[same]]) {
      same++;
    }
    if (subset != null && subset.names.length == count && same == count) {
      return subset;
    }
    Symbol[] kept = new Symbol[count];
    for (int i = 0; i < count; i++) {
      kept[i] = names[slots[i]];
    }
    subset = count == 1 ? kept[0].alone() : new KeyTable(kept);
    if (names.length <= Shape.MAX_DERIVED_SIZE) {
      lastSubset = subset;
    }
    return subset;
  }

  /** The shape with these names and no positions. */
  Shape plainShape() {
    Shape shape = plain;
    if (shape == null) {
      shape = new Shape(this, null);
      VarHandle.releaseFence();
      plain = shape;
    }
    return shape;
  }

  /** The slot of the name, or a negative number. */
  @TruffleBoundary(allowInlining = true)
  int slotOf(Symbol name) {
    int[] table = index;
    if (table == null) {
      return slotWithoutIndex(name);
    }
    int code = name.hashCode();
    int mask = table.length - 1;
    for (int at = code; ; at++) {
      int entry = table[at & mask];
      int slot = (entry & mask) - 1;
      if (slot < 0 || (((entry ^ code) & ~mask) == 0 && names[slot] == name)) {
        return slot;
      }
    }
  }

  @TruffleBoundary(allowInlining = true)
  static int scan(Symbol[] names, Symbol name) {
    for (int i = 0; i < names.length; i++) {
      if (names[i] == name) {
        return i;
      }
    }
    return -1;
  }

  private int slotWithoutIndex(Symbol name) {
    // Most large sets are passing results of `//`, read too seldom to pay for an index.
    if (names.length > SCAN_LIMIT && ++searches > 8 + names.length / 64) {
      buildIndex();
    }
    return names.length <= SEARCH_LIMIT ? scan(names, name) : search(name, 0, names.length - 1);
  }

  /**
   * An open-addressed table. An entry has the slot plus one in its low bits, and the high bits of
   * the name's hash, so that looking for an absent name reads nothing else.
   */
  private void buildIndex() {
    int[] table = new int[Integer.highestOneBit(names.length) * 4];
    int mask = table.length - 1;
    for (int slot = 0; slot < names.length; slot++) {
      int code = names[slot].hashCode();
      int at = code & mask;
      while (table[at] != 0) {
        at = (at + 1) & mask;
      }
      table[at] = (code & ~mask) | (slot + 1);
    }
    VarHandle.releaseFence();
    index = table;
  }

  /**
   * Like {@link #search}, for a name that is likely to be near the given slot. It doubles its
   * steps, so merging long runs of names takes few comparisons.
   */
  int gallop(Symbol name, int from) {
    int low = from;
    int high = from;
    for (int step = 1;
        high < names.length && names[high] != name && names[high].compareTo(name) < 0;
        step *= 2) {
      low = high + 1;
      high += step;
    }
    return high < names.length && names[high] == name
        ? high
        : search(name, low, Math.min(high, names.length) - 1);
  }

  /** Like {@link Arrays#binarySearch}, between two slots that both count. */
  private int search(Symbol name, int from, int to) {
    int low = from;
    int high = to;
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

  int namesHash() {
    int sum = hash;
    if (sum == 0) {
      for (Symbol name : names) {
        sum += name.hashCode();
      }
      hash = sum;
    }
    return sum;
  }

  @SuppressWarnings("ReferenceEquality") // Sameness only saves work here.
  boolean hasNamesOf(KeyTable other) {
    Symbol[] own = names;
    Symbol[] others = other.names;
    if (own == others) {
      return true;
    } else if (own.length != others.length) {
      return false;
    }
    for (int i = 0; i < own.length; i++) {
      if (own[i] != others[i]) {
        return false;
      }
    }
    return true;
  }
}
