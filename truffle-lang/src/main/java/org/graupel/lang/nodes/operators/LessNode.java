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
import org.graupel.lang.value.NixString;
import org.jspecify.annotations.Nullable;

/** {@code <}, which the other three orderings are made of. */
public final class LessNode extends OperatorNode {
  @Child private @Nullable Specialised specialised;

  public LessNode(Position position, ExprNode left, ExprNode right) {
    super(position, left, right);
  }

  @Override
  protected void warm() {
    specialised = LessNodeFactory.SpecialisedNodeGen.create();
  }

  @Override
  public Object eval(Object[] frame, Captures captures) {
    Object a = left.eval(frame, captures);
    Object b = right.eval(frame, captures);
    try {
      return specialised == null ? Comparison.less(a, b) : specialised.execute(a, b);
    } catch (NixError e) {
      throw e.at(position);
    }
  }

  @GenerateInline(false)
  abstract static class Specialised extends Node {
    abstract boolean execute(Object a, Object b);

    @Specialization
    static boolean integers(long a, long b) {
      return a < b;
    }

    @Specialization
    static boolean floats(double a, double b) {
      return a < b;
    }

    @Specialization
    static boolean strings(NixString a, NixString b) {
      return a.compareBytes(b) < 0;
    }

    @Fallback
    static boolean others(Object a, Object b) {
      return Comparison.less(a, b);
    }
  }
}
