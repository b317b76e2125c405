package org.graupel.lang.syntax;

import java.util.Arrays;
import org.graupel.lang.value.Symbol;

/** Numbers names in the order of their first appearance. */
public final class NameTable {
  private Symbol[] names = new Symbol[64];

  /** Open addressing; an entry is a name's number plus one. */
  private int[] table = new int[128];

  private int size;

  /** The name's number. */
  public int add(Symbol name) {
    int at = find(name);
    if (table[at] != 0) {
      return table[at] - 1;
    }
    names[size++] = name;
    table[at] = size;
    if (size == names.length) {
      grow();
    }
    return size - 1;
  }

  public boolean contains(Symbol name) {
    return table[find(name)] != 0;
  }

  public int size() {
    return size;
  }

  public Symbol[] toArray() {
    return Arrays.copyOf(names, size);
  }

  private int find(Symbol name) {
    int at = name.hashCode() & (table.length - 1);
    while (table[at] != 0 && names[table[at] - 1] != name) {
      at = (at + 1) & (table.length - 1);
    }
    return at;
  }

  private void grow() {
    names = Arrays.copyOf(names, size * 2);
    table = new int[size * 4];
    for (int i = 0; i < size; i++) {
      table[find(names[i])] = i + 1;
    }
  }
}
