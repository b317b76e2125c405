package org.graupel.lang.nodes;

import com.oracle.truffle.api.CompilerDirectives.CompilationFinal;
import org.graupel.lang.runtime.ExprNode;
import org.graupel.lang.value.NixList;

/** {@code [ … ]}. */
final class ListNode extends ExprNode {
  @CompilationFinal(dimensions = 1)
  private final Operand[] elements;

  ListNode(Operand[] elements) {
    this.elements = elements;
  }

  @Override
  public Object eval(Object[] env) {
    return new NixList(Operands.cells(elements, env));
  }
}
