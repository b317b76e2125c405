package org.graupel.lang.nodes;

import com.oracle.truffle.api.CompilerDirectives.CompilationFinal;
import org.graupel.lang.runtime.ExprNode;
import org.graupel.lang.value.NixList;

/** {@code [ … ]}. */
public final class ListNode extends ExprNode {
  @CompilationFinal(dimensions = 1)
  private final ThunkFactory[] elements;

  public ListNode(ThunkFactory[] elements) {
    this.elements = elements;
  }

  @Override
  public Object eval(Object[] env) {
    return new NixList(ThunkArrayFactory.cells(elements, env));
  }
}
