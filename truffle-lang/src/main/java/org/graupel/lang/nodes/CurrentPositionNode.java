package org.graupel.lang.nodes;

import org.graupel.lang.runtime.Positions;
import org.graupel.lang.source.Position;

/** {@code __curPos}. */
final class CurrentPositionNode extends PlacedNode {
  CurrentPositionNode(Position position) {
    super(position);
  }

  @Override
  public Object eval(Object[] env) {
    return Positions.toValue(position);
  }
}
