package org.graupel.lang.nodes;

import org.graupel.lang.runtime.Captures;
import org.graupel.lang.source.Position;

/** A variable that the source binds. */
public final class VariableNode extends ForcingNode {
  private final long access;

  public VariableNode(Position position, long access) {
    super(position);
    this.access = access;
  }

  @Override
  public Object eval(Object[] frame, Captures captures) {
    return force(VariableAccess.read(access, frame, captures));
  }
}
