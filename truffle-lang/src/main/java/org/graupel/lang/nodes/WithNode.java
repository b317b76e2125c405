package org.graupel.lang.nodes;

import org.graupel.lang.runtime.Captures;
import org.graupel.lang.runtime.ExprNode;
import org.graupel.lang.source.Position;
import org.jspecify.annotations.Nullable;

/** {@code with set; …}. */
public final class WithNode extends PositionedNode {
  /** The value of a {@code with}'s variable: its set, and the {@code with} around it. */
  record Scope(Object set, @Nullable Scope outer, Position position) {}

  /** The access of an outer {@code with} that does not exist. */
  public static final long OUTERMOST = VariableAccess.NOTHING;

  /** The cell of the set in the value of a {@code with}'s variable. */
  public static Object setOf(Object variable) {
    return ((Scope) variable).set();
  }

  private final int slot;
  private final ThunkFactory set;
  private final long outer;
  @Child private ExprNode body;

  public WithNode(Position position, int slot, ThunkFactory set, long outer, ExprNode body) {
    super(position);
    this.slot = slot;
    this.set = set;
    this.outer = outer;
    this.body = body;
  }

  @Override
  public Object eval(Object[] frame, Captures captures) {
    frame[slot] =
        new Scope(
            set.cell(frame, captures),
            (Scope) VariableAccess.read(outer, frame, captures),
            position);
    return body.eval(frame, captures);
  }
}
