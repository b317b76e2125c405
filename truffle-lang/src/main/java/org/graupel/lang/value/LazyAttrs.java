package org.graupel.lang.value;

import static java.util.Objects.requireNonNull;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.function.IntFunction;
import org.graupel.lang.source.Position;
import org.jspecify.annotations.Nullable;

/** A set whose names are known, and each of whose cells is made when it is first needed. */
final class LazyAttrs extends DeferredAttrs {
  private static final VarHandle CELL = MethodHandles.arrayElementVarHandle(Object[].class);

  private final Shape shape;
  private final Object[] cells;

  /** Null once all cells are made. */
  private volatile @Nullable IntFunction<Object> factory;

  LazyAttrs(Shape shape, IntFunction<Object> factory) {
    this.shape = shape;
    this.cells = new Object[shape.size()];
    this.factory = factory;
  }

  @Override
  Shape shape() {
    return shape;
  }

  @Override
  Object[] cells() {
    if (factory != null) {
      for (int slot = 0; slot < cells.length; slot++) {
        cell(slot);
      }
      factory = null;
    }
    return cells;
  }

  @Override
  Object cell(int slot) {
    IntFunction<Object> make = factory;
    Object cell = cells[slot];
    if (cell == null) {
      // All threads must get the same cell, or its code would run twice.
      Object made = requireNonNull(make).apply(slot);
      cell = CELL.compareAndExchange(cells, slot, (Object) null, made);
      return cell == null ? made : cell;
    }
    return cell;
  }

  @Override
  @Nullable Object get(Symbol name) {
    int slot = shape.slotOf(name);
    return slot < 0 ? null : cell(slot);
  }

  @Override
  @Nullable Position position(Symbol name) {
    int slot = shape.slotOf(name);
    return slot < 0 ? null : shape.position(slot);
  }
}
