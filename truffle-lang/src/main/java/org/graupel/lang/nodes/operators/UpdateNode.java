package org.graupel.lang.nodes.operators;

import com.oracle.truffle.api.CompilerDirectives.TruffleBoundary;
import org.graupel.lang.runtime.EvalThread;
import org.graupel.lang.runtime.ExprNode;
import org.graupel.lang.runtime.NixType;
import org.graupel.lang.source.Position;
import org.graupel.lang.value.NixAttrs;
import org.graupel.lang.value.ShapeMerge;
import org.jspecify.annotations.Nullable;

/** {@code //}. It remembers how it merged the last two pairs of shapes. */
public final class UpdateNode extends OperatorNode {
  private @Nullable ShapeMerge latest;
  private @Nullable ShapeMerge earlier;

  public UpdateNode(Position position, ExprNode left, ExprNode right) {
    super(position, left, right);
  }

  @Override
  public Object eval(Object[] env) {
    // Nix evaluates the right operand first.
    NixAttrs b = operand(right.eval(env), "the right operand of '//'");
    NixAttrs a = operand(left.eval(env), "the left operand of '//'");
    if (a.size() == 0 || b.size() == 0) {
      return a.size() == 0 ? b : a;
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
    ShapeMerge merge = latest;
    if (merge == null || !merge.fits(a.shape(), b.shape())) {
      merge = earlier;
      if (merge == null || !merge.fits(a.shape(), b.shape())) {
        merge = EvalThread.current().context().merges().of(a.shape(), b.shape());
        earlier = latest;
        latest = merge;
      }
    }
    return merge.apply(a, b);
  }
}
