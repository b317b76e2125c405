package org.graupel.lang.value;

import java.util.ArrayList;
import java.util.List;
import org.graupel.lang.source.Position;
import org.jspecify.annotations.Nullable;

/** Collects attributes in any order. Of two with the same name, the first stays. */
public final class AttrsBuilder {
  private record Entry(Symbol name, Object cell, @Nullable Position position)
      implements Comparable<Entry> {
    @Override
    public int compareTo(Entry other) {
      return name.compareTo(other.name);
    }
  }

  private final List<Entry> entries = new ArrayList<>();
  private boolean positioned;

  public AttrsBuilder add(Symbol name, Object cell) {
    return add(name, cell, null);
  }

  public AttrsBuilder add(Symbol name, Object cell, @Nullable Position position) {
    entries.add(new Entry(name, cell, position));
    positioned |= position != null;
    return this;
  }

  public NixAttrs build() {
    if (entries.isEmpty()) {
      return NixAttrs.EMPTY;
    }
    entries.sort(null);
    int size = 1;
    for (int i = 1; i < entries.size(); i++) {
      if (entries.get(i).name() != entries.get(size - 1).name()) {
        entries.set(size++, entries.get(i));
      }
    }
    Symbol[] names = new Symbol[size];
    Object[] cells = new Object[size];
    @Nullable Position[] positions = positioned ? new Position[size] : null;
    for (int i = 0; i < size; i++) {
      Entry entry = entries.get(i);
      names[i] = entry.name();
      cells[i] = entry.cell();
      if (positions != null) {
        positions[i] = entry.position();
      }
    }
    return new NixAttrs(new Shape(names, positions), cells);
  }
}
