package org.graupel.lang.nodes;

import com.oracle.truffle.api.CompilerDirectives.CompilationFinal;
import org.graupel.lang.runtime.ExprNode;
import org.graupel.lang.value.NixAttrs;
import org.graupel.lang.value.Shape;

/** The fixed names of {@code { … }}. All sets from one literal share its shape. */
public final class AttrsNode extends ExprNode {
  private final Shape shape;

  @CompilationFinal(dimensions = 1)
  private final ThunkFactory[] values;

  public AttrsNode(Shape shape, ThunkFactory[] values) {
    this.shape = shape;
    this.values = values;
  }

  @Override
  public Object eval(Object[] env) {
    return new NixAttrs(shape, ThunkArrayFactory.cells(values, env));
  }
}
