package org.graupel.lang.value;

import com.oracle.truffle.api.CompilerDirectives.TruffleBoundary;
import org.graupel.lang.source.Position;

/** How {@code //} combines sets of two shapes. It is worked out once and fits any sets of them. */
public final class ShapeMerge {
  /** For more, looking whether they stand where they stood costs more than it saves. */
  private static final int MAX_COMPARED_POSITIONS = 4;

  private final Shape left;
  private final Shape right;
  private final LayoutMergePlan weave;
  private final Shape result;

  public ShapeMerge(Shape left, Shape right) {
    this(left, right, new LayoutMergePlan(left.layout, right.layout));
  }

  ShapeMerge(Shape left, Shape right, LayoutMergePlan weave) {
    this.left = left;
    this.right = right;
    this.weave = weave;
    this.result = resultShape();
  }

  public boolean fits(Shape leftShape, Shape rightShape) {
    return left == leftShape && right == rightShape;
  }

  @TruffleBoundary(allowInlining = true)
  public NixAttrs apply(NixAttrs leftSet, NixAttrs rightSet) {
    return new NixAttrs(
        result,
        result == right ? rightSet.cells() : weave.cells(leftSet.cells(), rightSet.cells()));
  }

  private Shape resultShape() {
    int size = weave.result.names.length;
    if (size == right.size()) {
      return right;
    } else if (size == left.size() && keepsPositions()) {
      return left;
    } else if (size <= Shape.MAX_DERIVED_SIZE || !(left.hasPositions() || right.hasPositions())) {
      return Shape.derived(weave.result, right, left);
    }
    Position[] positions = new Position[size];
    weave.apply(left.positions(), right.positions(), positions);
    return new Shape(weave.result, positions);
  }

  @SuppressWarnings("ReferenceEquality") // A definition has one Position object.
  private boolean keepsPositions() {
    if (right.size() > MAX_COMPARED_POSITIONS && left.size() <= Shape.MAX_DERIVED_SIZE) {
      return !left.hasPositions() && !right.hasPositions();
    }
    for (int i = 0; i < right.size(); i++) {
      if (left.position(weave.places[i]) != right.position(i)) {
        return false;
      }
    }
    return true;
  }
}
