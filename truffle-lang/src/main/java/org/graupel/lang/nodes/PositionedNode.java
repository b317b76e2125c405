package org.graupel.lang.nodes;

import org.graupel.lang.runtime.Errors;
import org.graupel.lang.runtime.ExprNode;
import org.graupel.lang.runtime.NixType;
import org.graupel.lang.source.NixError;
import org.graupel.lang.source.Position;

/** A node that can fail or call, and so knows where it stands. */
public abstract class PositionedNode extends ExprNode {
  public final Position position;

  public PositionedNode(Position position) {
    this.position = position;
  }

  @Override
  public final Position position() {
    return position;
  }

  /** Checks a condition; {@code role} says what it is to this node. */
  public final boolean truth(Object value, String role) {
    if (value instanceof Boolean bool) {
      return bool;
    }
    throw mismatch(NixType.BOOL, value, role);
  }

  public final NixError mismatch(NixType type, Object value, String role) {
    Errors.leaveCompiledCode();
    return Errors.expected(type, value).at(position).trace(null, "while evaluating {}", role);
  }
}
