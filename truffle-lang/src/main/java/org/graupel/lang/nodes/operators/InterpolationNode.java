package org.graupel.lang.nodes.operators;

import com.oracle.truffle.api.CompilerDirectives.CompilationFinal;
import com.oracle.truffle.api.CompilerDirectives.TruffleBoundary;
import com.oracle.truffle.api.nodes.ExplodeLoop;
import org.graupel.lang.nodes.PositionedNode;
import org.graupel.lang.runtime.Captures;
import org.graupel.lang.runtime.Coercion;
import org.graupel.lang.runtime.ExprNode;
import org.graupel.lang.source.NixError;
import org.graupel.lang.source.Position;
import org.graupel.lang.value.NixPath;
import org.graupel.lang.value.NixString;
import org.graupel.lang.value.WellKnownSymbols;

/** A string or path with {@code ${…}} in it. */
public final class InterpolationNode extends PositionedNode {
  private final boolean isPath;
  @Children private final ExprNode[] parts;

  @CompilationFinal(dimensions = 1)
  private final Position[] places;

  public InterpolationNode(Position position, boolean isPath, ExprNode[] parts, Position[] places) {
    super(position);
    this.isPath = isPath;
    this.parts = parts;
    this.places = places;
  }

  @Override
  @ExplodeLoop
  public Object eval(Object[] frame, Captures captures) {
    NixString[] strings = new NixString[parts.length];
    for (int i = 0; i < parts.length; i++) {
      Object value = parts[i].eval(frame, captures);
      strings[i] = value instanceof NixString string ? string : coerce(value, places[i]);
    }
    NixString joined =
        parts.length == 1 ? strings[0] : NixString.join(strings, WellKnownSymbols.EMPTY.string());
    try {
      return isPath ? toPath(joined) : joined;
    } catch (NixError e) {
      throw e.at(position);
    }
  }

  @TruffleBoundary(transferToInterpreterOnException = false)
  private NixString coerce(Object value, Position place) {
    try {
      return (isPath ? Coercion.KEEP_PATHS : Coercion.INTERPOLATE).apply(value);
    } catch (NixError e) {
      throw e.position() == null ? e.at(place) : e.trace(place, "while interpolating a value");
    }
  }

  @TruffleBoundary
  static NixPath toPath(NixString text) {
    if (text.context() != null) {
      throw NixError.evaluation(
          "a string that refers to a store path cannot be appended to a path");
    }
    return NixPath.of(text.bytes());
  }
}
