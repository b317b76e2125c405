package org.graupel.lang.nodes.operators;

import org.graupel.lang.nodes.PositionedNode;
import org.graupel.lang.runtime.ExprNode;
import org.graupel.lang.source.Position;

/**
 * An operator that evaluates both operands. When hot, it specialises on the types that it meets.
 */
abstract class OperatorNode extends PositionedNode {
  @Child ExprNode left;
  @Child ExprNode right;

  OperatorNode(Position position, ExprNode left, ExprNode right) {
    super(position);
    this.left = left;
    this.right = right;
  }
}
