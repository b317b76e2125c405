package org.graupel.lang.nodes;

import com.oracle.truffle.api.CompilerDirectives.TruffleBoundary;
import org.graupel.lang.runtime.Captures;
import org.graupel.lang.runtime.ExprNode;
import org.graupel.lang.runtime.NixType;
import org.graupel.lang.runtime.Values;
import org.graupel.lang.source.Position;
import org.graupel.lang.value.NixAttrs;
import org.graupel.lang.value.WellKnownSymbols;

/**
 * {@code __overrides} in a recursive set: its attributes replace the set's own, also for their
 * siblings.
 */
public final class OverridesNode extends PositionedNode {
  @Child private ExprNode set;

  /** For each slot of the set, its variable's slot in the frame. */
  private final int[] variables;

  public OverridesNode(Position position, ExprNode set, int[] variables) {
    super(position);
    this.set = set;
    this.variables = variables;
  }

  @Override
  public Object eval(Object[] frame, Captures captures) {
    return override((NixAttrs) set.eval(frame, captures), frame);
  }

  @TruffleBoundary
  private NixAttrs override(NixAttrs original, Object[] frame) {
    Object value = Values.force(Values.attr(original, WellKnownSymbols.OVERRIDES));
    if (!(value instanceof NixAttrs overrides)) {
      throw mismatch(NixType.SET, value, "the '__overrides' attribute");
    }
    for (int i = 0; i < overrides.size(); i++) {
      int slot = original.shape().slotOf(overrides.names()[i]);
      if (slot >= 0) {
        frame[variables[slot]] = overrides.cells()[i];
      }
    }
    return original.update(overrides);
  }
}
