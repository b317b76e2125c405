package org.graupel.lang.value;

import com.oracle.truffle.api.CompilerDirectives.TruffleBoundary;
import java.lang.invoke.VarHandle;
import org.graupel.lang.source.Position;

/** How {@code //} combines sets of two shapes. It is worked out once and fits any sets of them. */
public final class ShapeMerge {
  /** For more names, comparing their positions costs more than a new shape. */
  private static final int MAX_COMPARED_POSITIONS = 4;

  private final Shape left;
  private final Shape right;
  private final LayoutMergePlan plan;
  private final Shape result;

  public ShapeMerge(Shape left, Shape right) {
    this(left, right, new LayoutMergePlan(left.keys, right.keys));
  }

  ShapeMerge(Shape left, Shape right, LayoutMergePlan plan) {
    this.left = left;
    this.right = right;
    this.plan = plan;
    this.result = resultShape();
  }

  /** Whether the engine's code may keep the merge of these shapes. */
  public static boolean canLast(Shape left, Shape right) {
    return left.isFromSource()
        && right.isFromSource()
        && left.size() + right.size() <= Shape.MAX_DERIVED_SIZE;
  }

  /** The merge of shapes that {@linkplain #canLast can last}. Its result then can too. */
  public static ShapeMerge lasting(Shape left, Shape right) {
    ShapeMerge merge = new ShapeMerge(left, right);
    merge.result.markFromSource();
    VarHandle.releaseFence();
    return merge;
  }

  Shape result() {
    return result;
  }

  public boolean fits(Shape leftShape, Shape rightShape) {
    return left == leftShape && right == rightShape;
  }

  @TruffleBoundary(allowInlining = true)
  public NixAttrs apply(NixAttrs leftSet, NixAttrs rightSet) {
    return new NixAttrs(
        result, result == right ? rightSet.cells() : plan.cells(leftSet.cells(), rightSet.cells()));
  }

  private Shape resultShape() {
    int size = plan.result.names.length;
    if (size == right.size()) {
      return right;
    } else if (size == left.size() && keepsPositions()) {
      return left;
    } else if (size <= Shape.MAX_DERIVED_SIZE || !(left.hasPositions() || right.hasPositions())) {
      return Shape.derived(plan.result, right, left);
    }
    Position[] positions = new Position[size];
    plan.apply(left.positions(), right.positions(), positions);
    return new Shape(plan.result, positions);
  }

  @SuppressWarnings("ReferenceEquality") // A definition has one Position object.
  private boolean keepsPositions() {
    if (right.size() > MAX_COMPARED_POSITIONS && left.size() <= Shape.MAX_DERIVED_SIZE) {
      return !left.hasPositions() && !right.hasPositions();
    }
    for (int i = 0; i < right.size(); i++) {
      if (left.position(plan.places[i]) != right.position(i)) {
        return false;
      }
    }
    return true;
  }
}
