package org.graupel.lang.value;

import org.graupel.lang.source.Position;
import org.jspecify.annotations.Nullable;

/** An attribute set: a shape, and one cell for each of its names. */
public final class NixAttrs {
  public static final NixAttrs EMPTY = new NixAttrs(Shape.EMPTY, new Object[0]);

  private final Shape shape;
  private final Object[] cells;

  public NixAttrs(Shape shape, Object... cells) {
    this.shape = shape;
    this.cells = cells;
  }

  public Shape shape() {
    return shape;
  }

  public Symbol[] names() {
    return shape.names;
  }

  public Object[] cells() {
    return cells;
  }

  public int size() {
    return cells.length;
  }

  public @Nullable Object get(Symbol name) {
    int slot = shape.slotOf(name);
    return slot < 0 ? null : cells[slot];
  }

  public @Nullable Position position(Symbol name) {
    int slot = shape.slotOf(name);
    return slot < 0 ? null : shape.position(slot);
  }

  /** {@code this // other}. */
  public NixAttrs update(NixAttrs other) {
    if (size() == 0 || other.size() == 0) {
      return size() == 0 ? other : this;
    }
    return new ShapeMerge(shape, other.shape).apply(this, other);
  }

  /** The attributes in the first {@code count} of these slots, which ascend. */
  public NixAttrs keep(int[] slots, int count) {
    if (count == cells.length) {
      return new NixAttrs(shape, cells);
    }
    Object[] kept = new Object[count];
    for (int i = 0; i < count; i++) {
      kept[i] = cells[slots[i]];
    }
    return new NixAttrs(shape.keep(slots, count), kept);
  }
}
