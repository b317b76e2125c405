package org.graupel.lang.nodes.operators;

import com.oracle.truffle.api.dsl.Fallback;
import com.oracle.truffle.api.dsl.GenerateInline;
import com.oracle.truffle.api.dsl.Specialization;
import com.oracle.truffle.api.nodes.Node;
import org.graupel.lang.runtime.Captures;
import org.graupel.lang.runtime.Comparison;
import org.graupel.lang.runtime.ExprNode;
import org.graupel.lang.source.NixError;
import org.graupel.lang.source.Position;
import org.graupel.lang.value.NixNull;
import org.graupel.lang.value.NixString;
import org.jspecify.annotations.Nullable;

/** {@code ==} and {@code !=}. */
public final class EqualNode extends OperatorNode {
  private final boolean negated;
  @Child private @Nullable Specialised specialised;

  public EqualNode(Position position, boolean negated, ExprNode left, ExprNode right) {
    super(position, left, right);
    this.negated = negated;
  }

  @Override
  protected void warm() {
    specialised = EqualNodeFactory.SpecialisedNodeGen.create();
  }

  @Override
  public Object eval(Object[] frame, Captures captures) {
    Object a = left.eval(frame, captures);
    Object b = right.eval(frame, captures);
    try {
      return (specialised == null ? Comparison.equal(a, b) : specialised.execute(a, b)) != negated;
    } catch (NixError e) {
      throw e.trace(position, "while testing two values for equality");
    }
  }

  /** Adds to a failed assertion of this node why it failed. As in Nix, the operands run again. */
  void explain(NixError error, Object[] frame, Captures captures) {
    if (!negated) {
      AssertionDiff.explain(error, left.eval(frame, captures), right.eval(frame, captures));
    }
  }

  @GenerateInline(false)
  abstract static class Specialised extends Node {
    abstract boolean execute(Object a, Object b);

    @Specialization
    static boolean integers(long a, long b) {
      return a == b;
    }

    @Specialization
    static boolean strings(NixString a, NixString b) {
      return a.sameBytes(b);
    }

    @Specialization
    static boolean toNull(Object a, NixNull b) {
      return a == b;
    }

    @Fallback
    static boolean others(Object a, Object b) {
      return Comparison.equal(a, b);
    }
  }
}
