package org.graupel.lang.nodes;

import com.oracle.truffle.api.CompilerDirectives.TruffleBoundary;
import org.graupel.lang.runtime.ExprNode;
import org.graupel.lang.runtime.Values;
import org.graupel.lang.source.NixError;
import org.graupel.lang.source.Position;
import org.graupel.lang.value.NixAttrs;
import org.graupel.lang.value.NixNull;
import org.graupel.lang.value.Shape;
import org.graupel.lang.value.ShapeMerge;
import org.graupel.lang.value.Symbol;
import org.jspecify.annotations.Nullable;

/** Adds {@code ${name} = value} to the set that the rest of the literal makes. */
public final class DynamicAttrNode extends PositionedNode {
  /** The last name added to the last shape. */
  private record Extension(Shape base, Shape addition, ShapeMerge merge) {}

  @Child private ExprNode rest;
  @Child private ExprNode name;
  private final ThunkFactory value;
  private @Nullable Extension last;

  public DynamicAttrNode(Position position, ExprNode rest, ExprNode name, ThunkFactory value) {
    super(position);
    this.rest = rest;
    this.name = name;
    this.value = value;
  }

  @Override
  public Object eval(Object[] env) {
    NixAttrs set = (NixAttrs) rest.eval(env);
    try {
      Object key = name.eval(env);
      return key == NixNull.INSTANCE ? set : add(set, Values.name(key), value.cell(env));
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
    Extension extension = last;
    if (extension == null
        || extension.base() != set.shape()
        || extension.addition().names()[0] != key) {
      if (set.get(key) != null) {
        throw duplicate(key, set.position(key));
      }
      Shape addition = new Shape(new Symbol[] {key}, new Position[] {position});
      extension = new Extension(set.shape(), addition, new ShapeMerge(set.shape(), addition));
      last = extension;
    }
    return extension.merge().apply(set, new NixAttrs(extension.addition(), new Object[] {cell}));
  }
}
