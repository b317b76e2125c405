package org.graupel.lang.nodes.operators;

import com.oracle.truffle.api.CompilerDirectives.TruffleBoundary;
import org.graupel.lang.runtime.Captures;
import org.graupel.lang.runtime.EvalThread;
import org.graupel.lang.runtime.ExprNode;
import org.graupel.lang.runtime.NixType;
import org.graupel.lang.source.Position;
import org.graupel.lang.value.NixAttrs;
import org.graupel.lang.value.ShapeMerge;
import org.jspecify.annotations.Nullable;

/**
 * {@code //}. It remembers how it merged the first two pairs of shapes that came from the source.
 * Other shapes must die with their evaluation.
 */
public final class UpdateNode extends OperatorNode {
  private @Nullable ShapeMerge firstMerge;
  private @Nullable ShapeMerge secondMerge;

  public UpdateNode(Position position, ExprNode left, ExprNode right) {
    super(position, left, right);
  }

  @Override
  public Object eval(Object[] frame, Captures captures) {
    // Nix evaluates the right operand first.
    NixAttrs b = operand(right.eval(frame, captures), "the right operand of '//'");
    NixAttrs a = operand(left.eval(frame, captures), "the left operand of '//'");
    if (a.isEmpty() || b.isEmpty()) {
      return a.isEmpty() ? b : a;
    }
    return merge(a, b);
  }

  private NixAttrs operand(Object value, String role) {
    if (value instanceof NixAttrs set) {
      return set;
    }
    throw mismatch(NixType.SET, value, role);
  }

  @TruffleBoundary
  private NixAttrs merge(NixAttrs a, NixAttrs b) {
    if (a.isDeferred() || b.isDeferred()) {
      return a.update(b);
    }
    ShapeMerge merge = firstMerge;
    if (merge == null || !merge.fits(a.shape(), b.shape())) {
      merge = secondMerge;
      if (merge == null || !merge.fits(a.shape(), b.shape())) {
        return mergeAnew(a, b);
      }
    }
    return merge.apply(a, b);
  }

  private NixAttrs mergeAnew(NixAttrs a, NixAttrs b) {
    if (secondMerge != null || !ShapeMerge.canLast(a.shape(), b.shape())) {
      return EvalThread.current().context().merges().update(a, b);
    }
    ShapeMerge merge = ShapeMerge.lasting(a.shape(), b.shape());
    if (firstMerge == null) {
      firstMerge = merge;
    } else {
      secondMerge = merge;
    }
    return merge.apply(a, b);
  }
}
