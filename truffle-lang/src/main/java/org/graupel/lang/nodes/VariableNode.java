package org.graupel.lang.nodes;

import org.graupel.lang.source.Position;

/** A variable that the source binds. */
public final class VariableNode extends ForcingNode {
  private final int hops;
  private final int index;

  public VariableNode(Position position, int hops, int index) {
    super(position);
    this.hops = hops;
    this.index = index;
  }

  @Override
  public Object eval(Object[] env) {
    return force(Environments.read(env, hops, index));
  }
}
