package org.graupel.lang.nodes;

import org.graupel.lang.runtime.Captures;
import org.graupel.lang.runtime.PositionValues;
import org.graupel.lang.source.Position;

/** {@code __curPos}. */
public final class CurrentPositionNode extends PositionedNode {
  public CurrentPositionNode(Position position) {
    super(position);
  }

  @Override
  public Object eval(Object[] frame, Captures captures) {
    return PositionValues.toValue(position);
  }
}
