package org.graupel.lang.nodes;

import com.oracle.truffle.api.CompilerDirectives.CompilationFinal;
import org.graupel.lang.runtime.Captures;
import org.graupel.lang.runtime.ExprNode;
import org.graupel.lang.value.NixAttrs;
import org.graupel.lang.value.Shape;
import org.jspecify.annotations.Nullable;

/** The fixed names of {@code { … }}. All sets from one literal share its shape. */
public final class AttrsNode extends ExprNode {
  private final Shape shape;

  @CompilationFinal(dimensions = 1)
  private final ThunkFactory[] values;

  private final Object @Nullable [] constants;

  public AttrsNode(Shape shape, ThunkFactory[] values) {
    this.shape = shape;
    this.constants = ThunkArrayFactory.constants(values);
    this.values = constants == null ? values : ThunkArrayFactory.NONE;
  }

  @Override
  public Object eval(Object[] frame, Captures captures) {
    return new NixAttrs(
        shape, constants != null ? constants : ThunkArrayFactory.cells(values, frame, captures));
  }
}
