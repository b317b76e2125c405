package org.graupel.lang.value;

import java.util.function.IntFunction;
import org.graupel.lang.source.Position;
import org.jspecify.annotations.Nullable;

/**
 * An attribute set: a shape, and one cell for each of its names.
 *
 * <p>A large set may be <em>deferred</em>: it has not made all its cells yet, or is a stack of
 * other sets. {@link #get} and {@link #position} leave it so. {@link #shape} and {@link #cells} do
 * the work that was put off, once.
 */
public final class NixAttrs {
  private static final Object[] NO_CELLS = {};
  public static final NixAttrs EMPTY = new NixAttrs(Shape.EMPTY, NO_CELLS);

  /** From this many names on, making cells on demand saves more than it costs. */
  public static final int LAZY_SIZE = 128;

  private final Shape shape;
  private final Object[] cells;
  final @Nullable DeferredAttrs deferred;

  public NixAttrs(Shape shape, Object... cells) {
    this.shape = shape;
    this.cells = cells;
    this.deferred = null;
  }

  NixAttrs(DeferredAttrs deferred) {
    this.shape = Shape.EMPTY;
    this.cells = NO_CELLS;
    this.deferred = deferred;
  }

  /** A set that is not empty, whose cells are made by slot when they are first needed. */
  public static NixAttrs lazy(Shape shape, IntFunction<Object> cells) {
    return new NixAttrs(new LazyAttrs(shape, cells));
  }

  public boolean isDeferred() {
    return deferred != null;
  }

  public Shape shape() {
    return deferred == null ? shape : deferred.shape();
  }

  public Symbol[] names() {
    return shape().names;
  }

  public Object[] cells() {
    return deferred == null ? cells : deferred.cells();
  }

  public Object cell(int slot) {
    return deferred == null ? cells[slot] : deferred.cell(slot);
  }

  public int size() {
    return deferred == null ? cells.length : deferred.shape().size();
  }

  public boolean isEmpty() {
    return deferred == null && cells.length == 0;
  }

  public @Nullable Object get(Symbol name) {
    if (deferred != null) {
      return deferred.get(name);
    }
    int slot = shape.slotOf(name);
    return slot < 0 ? null : cells[slot];
  }

  public @Nullable Position position(Symbol name) {
    if (deferred != null) {
      return deferred.position(name);
    }
    int slot = shape.slotOf(name);
    return slot < 0 ? null : shape.position(slot);
  }

  /** The same attributes as another value, which printing does not take for a repetition. */
  public NixAttrs copy() {
    return deferred == null ? new NixAttrs(shape, cells) : new NixAttrs(deferred);
  }

  /** {@code this // other}. */
  public NixAttrs update(NixAttrs other) {
    if (isEmpty() || other.isEmpty()) {
      return isEmpty() ? other : this;
    }
    return LayeredAttrs.isWorthIt(this, other)
        ? LayeredAttrs.of(this, other)
        : new ShapeMerge(shape, other.shape).apply(this, other);
  }

  /** The attributes in the first {@code count} of these slots, which ascend. */
  public NixAttrs keep(int[] slots, int count) {
    if (count == size()) {
      return copy();
    }
    Object[] kept = new Object[count];
    for (int i = 0; i < count; i++) {
      kept[i] = cell(slots[i]);
    }
    return new NixAttrs(shape().keep(slots, count), kept);
  }

  /** The attributes whose names {@code filter} has too. It takes the time of the smaller set. */
  public NixAttrs intersect(NixAttrs filter) {
    boolean byFilter = filter.sizeAtMost() < sizeAtMost();
    if (byFilter && deferred instanceof LayeredAttrs layers) {
      return layers.select(filter.shape());
    }
    Symbol[] names = byFilter ? filter.names() : names();
    int[] kept = new int[names.length];
    int count = 0;
    for (int i = 0; i < names.length; i++) {
      int slot = byFilter ? shape().slotOf(names[i]) : filter.has(names[i]) ? i : -1;
      if (slot >= 0) {
        kept[count++] = slot;
      }
    }
    return keep(kept, count);
  }

  /** Unlike {@link #size}, it merges no layers. */
  private long sizeAtMost() {
    return deferred instanceof LayeredAttrs layers ? layers.totalSize() : size();
  }

  /** Unlike {@link #get}, it makes no cell. */
  private boolean has(Symbol name) {
    return deferred instanceof LayeredAttrs layers ? layers.has(name) : shape().slotOf(name) >= 0;
  }
}
