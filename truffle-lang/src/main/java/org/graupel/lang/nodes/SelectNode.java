package org.graupel.lang.nodes;

import static java.util.Objects.requireNonNull;

import com.oracle.truffle.api.CompilerDirectives.TruffleBoundary;
import com.oracle.truffle.api.nodes.ExplodeLoop;
import org.graupel.lang.runtime.Captures;
import org.graupel.lang.runtime.Errors;
import org.graupel.lang.runtime.ExprNode;
import org.graupel.lang.runtime.NixType;
import org.graupel.lang.runtime.Values;
import org.graupel.lang.source.NixError;
import org.graupel.lang.source.Position;
import org.graupel.lang.value.NixAttrs;
import org.graupel.lang.value.Symbol;
import org.jspecify.annotations.Nullable;

/** {@code set.a.b}, with or without {@code or}. */
public final class SelectNode extends ForcingNode {
  @Child private ExprNode set;
  @Children private final AttrLookupNode[] path;
  @Child private @Nullable ExprNode fallback;

  SelectNode(Position position, ExprNode set, AttrLookupNode[] path, @Nullable ExprNode fallback) {
    super(position);
    this.set = set;
    this.path = path;
    this.fallback = fallback;
  }

  public static ExprNode of(
      Position position, ExprNode set, AttrLookupNode[] path, @Nullable ExprNode fallback) {
    Symbol only = path.length == 1 ? path[0].fixed : null;
    return only != null
            && set instanceof VariableNode variable
            && variable.position.offset() == position.offset()
        ? new VariableSelectNode(position, variable.access, only, fallback)
        : new SelectNode(position, set, path, fallback);
  }

  @Override
  protected void warm() {
    super.warm();
    for (AttrLookupNode key : path) {
      key.warm();
    }
  }

  @Override
  public Object eval(Object[] frame, Captures captures) {
    Object found = follow(VariableNode.eval(set, frame, captures), frame, captures);
    return found != null ? found : requireNonNull(fallback).eval(frame, captures);
  }

  /** The value at the end of the path, or null for the fallback. */
  @ExplodeLoop
  private @Nullable Object follow(Object start, Object[] frame, Captures captures) {
    Object value = start;
    for (int i = 0; i < path.length && value != null; i++) {
      value = step(value, path[i], i == path.length - 1, frame, captures);
    }
    return value;
  }

  private @Nullable Object step(
      Object value, AttrLookupNode key, boolean last, Object[] frame, Captures captures) {
    Symbol name = name(key, frame, captures);
    Object cell = value instanceof NixAttrs attrs ? key.find(attrs, name) : null;
    if (cell == null) {
      if (fallback == null) {
        throw absent(value, name, position);
      }
      return null;
    }
    try {
      return last ? force(cell) : Values.force(cell);
    } catch (NixError e) {
      throw traced(e, (NixAttrs) value, name, position);
    }
  }

  private Symbol name(AttrLookupNode key, Object[] frame, Captures captures) {
    try {
      return key.name(frame, captures);
    } catch (NixError e) {
      throw e.at(position);
    }
  }

  @TruffleBoundary
  static NixError traced(NixError error, NixAttrs set, Symbol name, Position position) {
    Position definition = set.position(name);
    return error
        .at(position)
        .trace(
            Position.shown(definition) == null ? position : definition,
            "while evaluating the attribute '{}'",
            name);
  }

  static NixError absent(Object value, Symbol name, Position position) {
    Errors.leaveCompiledCode();
    return value instanceof NixAttrs attrs
        ? Errors.missingAttribute(attrs, name).at(position)
        : Errors.expected(NixType.SET, value)
            .at(position)
            .trace(null, "while selecting the attribute '{}'", name);
  }
}
