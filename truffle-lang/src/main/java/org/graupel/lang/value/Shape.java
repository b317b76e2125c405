package org.graupel.lang.value;

import com.oracle.truffle.api.CompilerDirectives.TruffleBoundary;
import org.graupel.lang.source.Position;
import org.jspecify.annotations.Nullable;

/**
 * The names of a set, sorted, and where each was defined. Sets made alike share one shape.
 *
 * <p>Positions are seldom asked for, so a small shape that is made from others keeps those in place
 * of a copy of their positions.
 */
public final class Shape {
  public static final Shape EMPTY = new Shape(new Symbol[0], null);

  /** These two bound what a shape keeps alive, and the cost of finding a position. */
  static final int MAX_DERIVED_SIZE = 256;

  private static final int MAX_ANCESTORS = 48;

  // {@link #share} may replace these two, but only by equal ones.
  Symbol[] names;
  KeyTable keys;
  private final @Nullable Position @Nullable [] positions;

  /** Where a name's position is to be found: in the first of these that has the name. */
  private final @Nullable Shape top;

  private final @Nullable Shape below;
  private final short ancestors;

  /** Set only before the shape is shared. */
  private boolean fromSource;

  public Shape(Symbol[] sortedNames, @Nullable Position @Nullable [] positions) {
    this(sortedNames.length == 1 ? sortedNames[0].alone() : new KeyTable(sortedNames), positions);
  }

  Shape(KeyTable keys, @Nullable Position @Nullable [] positions) {
    this.names = keys.names;
    this.keys = keys;
    this.positions = positions;
    this.top = null;
    this.below = null;
    this.ancestors = 0;
  }

  private Shape(KeyTable keys, Shape top, @Nullable Shape below) {
    this.names = keys.names;
    this.keys = keys;
    this.positions = null;
    this.top = top;
    this.below = below;
    this.ancestors = (short) (1 + top.ancestors + (below == null ? 0 : 1 + below.ancestors));
  }

  /** The shape of a set literal. */
  public static Shape ofLiteral(Symbol[] sortedNames, Position[] positions) {
    return new Shape(sortedNames, positions).markFromSource();
  }

  /** The shape of one name, with its position in an array that others may share. */
  public static Shape single(Symbol name, Position[] position) {
    return new Shape(name.alone(), position);
  }

  Shape markFromSource() {
    fromSource = true;
    return this;
  }

  /** Whether the engine's code owns it, so that a node may remember it beyond an evaluation. */
  public boolean isFromSource() {
    return fromSource;
  }

  public static Shape of(Symbol... sortedNames) {
    return sortedNames.length == 1
        ? sortedNames[0].alone().plainShape()
        : new Shape(sortedNames, null);
  }

  /** A shape whose names all stand in {@code top} or else in {@code below}. */
  static Shape derived(KeyTable keys, Shape top, Shape below) {
    if (!top.hasPositions() && !below.hasPositions()) {
      return keys.plainShape();
    }
    Shape shape = new Shape(keys, top, below.hasPositions() ? below : null);
    return shape.ancestors > MAX_ANCESTORS ? new Shape(keys, shape.positions()) : shape;
  }

  /** Lets go of its own copy of the names. */
  void share(KeyTable same) {
    if (!keys.equals(same) && !fromSource) {
      keys = same;
      names = same.names;
    }
  }

  public Symbol[] names() {
    return names;
  }

  public int size() {
    return names.length;
  }

  public boolean hasAt(int slot, Symbol name) {
    Symbol[] all = names;
    return slot < all.length && all[slot] == name;
  }

  /** The slot of the name, or a negative number. */
  public int slotOf(Symbol name) {
    Symbol[] all = names;
    return all.length <= KeyTable.SCAN_LIMIT ? KeyTable.scan(all, name) : keys.slotOf(name);
  }

  @TruffleBoundary
  public @Nullable Position position(int slot) {
    return positions != null ? positions[slot] : top == null ? null : inherited(names[slot]);
  }

  private @Nullable Position inherited(Symbol name) {
    int slot = top == null ? -1 : top.slotOf(name);
    if (top != null && slot >= 0) {
      return top.position(slot);
    }
    return below == null ? null : below.position(below.slotOf(name));
  }

  boolean hasPositions() {
    return positions != null || top != null;
  }

  /** They run parallel to the names; null stands for none at all. */
  @Nullable Position @Nullable [] positions() {
    if (top == null) {
      return positions;
    }
    @Nullable Position[] found = new Position[names.length];
    for (int slot = 0; slot < found.length; slot++) {
      found[slot] = inherited(names[slot]);
    }
    return found;
  }

  public Shape withoutPositions() {
    return hasPositions() ? keys.plainShape() : this;
  }

  /** The shape of the first {@code count} of these slots, which ascend. */
  Shape keep(int[] slots, int count) {
    if (count == 0) {
      return EMPTY;
    }
    KeyTable kept = keys.keep(slots, count);
    if (size() <= MAX_DERIVED_SIZE || !hasPositions()) {
      return derived(kept, this, EMPTY);
    }
    @Nullable Position[] places = new Position[count];
    for (int i = 0; i < count; i++) {
      places[i] = position(slots[i]);
    }
    return new Shape(kept, places);
  }
}
