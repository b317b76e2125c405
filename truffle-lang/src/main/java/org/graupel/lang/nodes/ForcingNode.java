package org.graupel.lang.nodes;

import org.graupel.lang.runtime.Thunk;
import org.graupel.lang.source.NixError;
import org.graupel.lang.source.Position;
import org.jspecify.annotations.Nullable;

/** A node that forces a cell. When hot, it calls the thunk's code directly if that never varies. */
abstract class ForcingNode extends PositionedNode {
  @Child private @Nullable ForceThunkNode cache;

  ForcingNode(Position position) {
    super(position);
  }

  @Override
  protected void warm() {
    cache = new ForceThunkNode();
  }

  final Object force(Object cell) {
    if (cell instanceof Thunk thunk) {
      Object value = thunk.peek();
      if (value != null) {
        return value;
      }
      try {
        return cache == null ? thunk.compute() : cache.compute(thunk);
      } catch (NixError e) {
        throw e.at(position);
      }
    }
    return cell;
  }
}
