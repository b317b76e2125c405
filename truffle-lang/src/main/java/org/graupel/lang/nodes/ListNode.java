package org.graupel.lang.nodes;

import com.oracle.truffle.api.CompilerDirectives.CompilationFinal;
import org.graupel.lang.runtime.Captures;
import org.graupel.lang.runtime.ExprNode;
import org.graupel.lang.value.NixList;
import org.jspecify.annotations.Nullable;

/** {@code [ … ]}. */
public final class ListNode extends ExprNode {
  @CompilationFinal(dimensions = 1)
  private final ThunkFactory[] elements;

  private final Object @Nullable [] constants;

  public ListNode(ThunkFactory[] elements) {
    this.constants = ThunkArrayFactory.constants(elements);
    this.elements = constants == null ? elements : ThunkArrayFactory.NONE;
  }

  @Override
  public Object eval(Object[] frame, Captures captures) {
    return new NixList(
        constants != null ? constants : ThunkArrayFactory.cells(elements, frame, captures));
  }
}
