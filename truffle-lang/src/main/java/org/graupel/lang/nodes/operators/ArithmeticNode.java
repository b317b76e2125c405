package org.graupel.lang.nodes.operators;

import com.oracle.truffle.api.dsl.Fallback;
import com.oracle.truffle.api.dsl.GenerateInline;
import com.oracle.truffle.api.dsl.Specialization;
import com.oracle.truffle.api.nodes.Node;
import org.graupel.lang.runtime.Arithmetic;
import org.graupel.lang.runtime.Captures;
import org.graupel.lang.runtime.ExprNode;
import org.graupel.lang.source.NixError;
import org.graupel.lang.source.Position;
import org.jspecify.annotations.Nullable;

/** {@code -}, {@code *} and {@code /}. */
public final class ArithmeticNode extends OperatorNode {
  private final Arithmetic operation;
  @Child private @Nullable Specialised specialised;

  public ArithmeticNode(Position position, Arithmetic operation, ExprNode left, ExprNode right) {
    super(position, left, right);
    this.operation = operation;
  }

  @Override
  protected void warm() {
    specialised = ArithmeticNodeFactory.SpecialisedNodeGen.create();
  }

  @Override
  public Object eval(Object[] frame, Captures captures) {
    Object a = left.eval(frame, captures);
    Object b = right.eval(frame, captures);
    try {
      return specialised == null ? operation.apply(a, b) : specialised.execute(operation, a, b);
    } catch (NixError e) {
      throw e.at(position);
    }
  }

  @GenerateInline(false)
  abstract static class Specialised extends Node {
    abstract Object execute(Arithmetic operation, Object a, Object b);

    @Specialization
    static long integers(Arithmetic operation, long a, long b) {
      return operation.ofIntegers(a, b);
    }

    @Specialization
    static double floats(Arithmetic operation, double a, double b) {
      return operation.ofFloats(a, b);
    }

    @Fallback
    static Object others(Arithmetic operation, Object a, Object b) {
      return operation.ofOthers(a, b);
    }
  }
}
