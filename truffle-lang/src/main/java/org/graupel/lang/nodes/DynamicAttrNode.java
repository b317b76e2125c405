package org.graupel.lang.nodes;

import com.oracle.truffle.api.CompilerDirectives.TruffleBoundary;
import org.graupel.lang.runtime.Captures;
import org.graupel.lang.runtime.EvalThread;
import org.graupel.lang.runtime.ExprNode;
import org.graupel.lang.runtime.Values;
import org.graupel.lang.source.NixError;
import org.graupel.lang.source.Position;
import org.graupel.lang.value.NixAttrs;
import org.graupel.lang.value.NixNull;
import org.graupel.lang.value.Shape;
import org.graupel.lang.value.Symbol;
import org.jspecify.annotations.Nullable;

/** Adds {@code ${name} = value} to the set that the rest of the literal makes. */
public final class DynamicAttrNode extends PositionedNode {

  @Child private ExprNode rest;
  @Child private ExprNode name;
  private final ThunkFactory value;
  private final Position[] positions;

  public DynamicAttrNode(Position position, ExprNode rest, ExprNode name, ThunkFactory value) {
    super(position);
    this.rest = rest;
    this.name = name;
    this.value = value;
    this.positions = new Position[] {position};
  }

  @Override
  public Object eval(Object[] frame, Captures captures) {
    NixAttrs set = (NixAttrs) rest.eval(frame, captures);
    try {
      Object key = name.eval(frame, captures);
      return key == NixNull.INSTANCE
          ? set
          : add(set, Values.name(key), value.cell(frame, captures));
    } catch (NixError e) {
      throw inName(e, position);
    }
  }

  static NixError inName(NixError error, Position position) {
    return error.trace(position, "while evaluating the name of a dynamic attribute");
  }

  static NixError duplicate(Symbol name, @Nullable Position earlier) {
    return NixError.evaluation(
        "dynamic attribute '"
            + name
            + "' already defined"
            + (earlier == null ? "" : " at " + earlier));
  }

  @TruffleBoundary
  private NixAttrs add(NixAttrs set, Symbol key, Object cell) {
    if (set.get(key) != null) {
      throw duplicate(key, set.position(key));
    }
    NixAttrs addition = new NixAttrs(Shape.single(key, positions), cell);
    return EvalThread.current().context().merges().update(set, addition);
  }
}
