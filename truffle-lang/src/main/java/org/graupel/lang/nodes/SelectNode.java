package org.graupel.lang.nodes;

import static java.util.Objects.requireNonNull;

import com.oracle.truffle.api.nodes.ExplodeLoop;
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

  public SelectNode(
      Position position, ExprNode set, AttrLookupNode[] path, @Nullable ExprNode fallback) {
    super(position);
    this.set = set;
    this.path = path;
    this.fallback = fallback;
  }

  @Override
  protected void warm() {
    super.warm();
    for (AttrLookupNode key : path) {
      key.warm();
    }
  }

  @Override
  public Object eval(Object[] env) {
    Object found = follow(set.eval(env), env);
    return found != null ? found : requireNonNull(fallback).eval(env);
  }

  /** The value at the end of the path, or null for the fallback. */
  @ExplodeLoop
  private @Nullable Object follow(Object start, Object[] env) {
    Object value = start;
    for (int i = 0; i < path.length && value != null; i++) {
      value = step(value, path[i], i == path.length - 1, env);
    }
    return value;
  }

  private @Nullable Object step(Object value, AttrLookupNode key, boolean last, Object[] env) {
    Symbol name = name(key, env);
    int slot = value instanceof NixAttrs attrs ? key.slot(attrs.shape(), name) : -1;
    if (slot < 0) {
      if (fallback == null) {
        throw absent(value, name);
      }
      return null;
    }
    NixAttrs attrs = (NixAttrs) value;
    try {
      return last ? force(attrs.cells()[slot]) : Values.force(attrs.cells()[slot]);
    } catch (NixError e) {
      throw traced(e, attrs.shape().position(slot), name);
    }
  }

  private Symbol name(AttrLookupNode key, Object[] env) {
    try {
      return key.name(env);
    } catch (NixError e) {
      throw e.at(position);
    }
  }

  private NixError traced(NixError error, @Nullable Position definition, Symbol name) {
    return error
        .at(position)
        .trace(
            Position.shown(definition) == null ? position : definition,
            "while evaluating the attribute '{}'",
            name);
  }

  private NixError absent(Object value, Symbol name) {
    Errors.leaveCompiledCode();
    return value instanceof NixAttrs attrs
        ? Errors.missingAttribute(attrs, name).at(position)
        : Errors.expected(NixType.SET, value)
            .at(position)
            .trace(null, "while selecting the attribute '{}'", name);
  }
}
