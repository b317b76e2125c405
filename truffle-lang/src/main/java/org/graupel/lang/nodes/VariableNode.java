package org.graupel.lang.nodes;

import org.graupel.lang.runtime.Captures;
import org.graupel.lang.runtime.ExprNode;
import org.graupel.lang.source.Position;

/** A variable that the source binds. */
public final class VariableNode extends ForcingNode {
  final long access;

  public VariableNode(Position position, long access) {
    super(position);
    this.access = access;
  }

  @Override
  public Object eval(Object[] frame, Captures captures) {
    return force(VariableAccess.read(access, frame, captures));
  }

  /** Evaluates a node that is likely to be a variable, and then saves the virtual call. */
  static Object eval(ExprNode node, Object[] frame, Captures captures) {
    return node instanceof VariableNode variable
        ? variable.eval(frame, captures)
        : node.eval(frame, captures);
  }
}
