package org.graupel.lang.value;

import com.oracle.truffle.api.CompilerDirectives.TruffleBoundary;
import org.graupel.lang.source.Position;
import org.jspecify.annotations.Nullable;

/** How {@code //} combines sets of two shapes. It is worked out once and fits any sets of them. */
public final class Merge {
  private final Shape left;
  private final Shape right;
  private final Shape result;

  /**
   * For each right slot: the left slot that it replaces, or the complement of the one it precedes.
   */
  private final int[] places;

  public Merge(Shape left, Shape right) {
    this.left = left;
    this.right = right;
    this.places = new int[right.size()];
    int added = findPlaces();
    this.result = resultShape(left.size() + added);
  }

  public boolean fits(Shape leftShape, Shape rightShape) {
    return left == leftShape && right == rightShape;
  }

  @TruffleBoundary(allowInlining = true)
  public NixAttrs apply(NixAttrs leftSet, NixAttrs rightSet) {
    if (result == right) {
      return new NixAttrs(right, rightSet.cells());
    }
    Object[] cells = new Object[result.size()];
    weave(leftSet.cells(), rightSet.cells(), cells);
    return new NixAttrs(result, cells);
  }

  /** Fills {@link #places} and counts the names that are new. */
  private int findPlaces() {
    Symbol[] leftNames = left.names;
    boolean sparse = leftNames.length > 8 * places.length;
    int added = 0;
    int next = 0;
    for (int i = 0; i < places.length; i++) {
      Symbol name = right.names[i];
      if (sparse) {
        int found = left.search(name, next);
        next = found < 0 ? ~found : found;
      } else {
        while (next < leftNames.length
            && leftNames[next] != name
            && leftNames[next].compareTo(name) < 0) {
          next++;
        }
      }
      if (next < leftNames.length && leftNames[next] == name) {
        places[i] = next++;
      } else {
        places[i] = ~next;
        added++;
      }
    }
    return added;
  }

  private Shape resultShape(int size) {
    if (size == right.size()) {
      return right;
    }
    Symbol[] names = left.names;
    if (size != names.length) {
      names = new Symbol[size];
      weave(left.names, right.names, names);
    } else if (keepsPositions()) {
      return left;
    }
    if (left.positions == null && right.positions == null) {
      return new Shape(names, null);
    }
    Position[] positions = new Position[size];
    weave(left.positions, right.positions, positions);
    return new Shape(names, positions);
  }

  @SuppressWarnings("ReferenceEquality") // A definition has one Position object.
  private boolean keepsPositions() {
    for (int i = 0; i < places.length; i++) {
      if (left.position(places[i]) != right.position(i)) {
        return false;
      }
    }
    return true;
  }

  /** Merges two arrays that run parallel to the names. An absent array stands for nulls. */
  private void weave(
      @Nullable Object @Nullable [] fromLeft,
      @Nullable Object @Nullable [] fromRight,
      @Nullable Object[] into) {
    int next = 0;
    int at = 0;
    for (int i = 0; i < places.length; i++) {
      int place = places[i];
      int run = (place < 0 ? ~place : place) - next;
      if (run > 0 && fromLeft != null) {
        System.arraycopy(fromLeft, next, into, at, run);
      }
      at += run;
      next += place < 0 ? run : run + 1;
      if (fromRight != null) {
        into[at] = fromRight[i];
      }
      at++;
    }
    if (fromLeft != null) {
      System.arraycopy(fromLeft, next, into, at, fromLeft.length - next);
    }
  }
}
