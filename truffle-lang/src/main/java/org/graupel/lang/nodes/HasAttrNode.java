package org.graupel.lang.nodes;

import com.oracle.truffle.api.nodes.ExplodeLoop;
import org.graupel.lang.runtime.ExprNode;
import org.graupel.lang.runtime.Values;
import org.graupel.lang.source.NixError;
import org.graupel.lang.source.Position;
import org.graupel.lang.value.NixAttrs;
import org.graupel.lang.value.Symbol;

/** {@code set ? a.b}. It does not force the last attribute. */
final class HasAttrNode extends PlacedNode {
  @Child private ExprNode set;
  @Children private final KeyNode[] path;

  HasAttrNode(Position position, ExprNode set, KeyNode[] path) {
    super(position);
    this.set = set;
    this.path = path;
  }

  @Override
  protected void warm() {
    for (KeyNode key : path) {
      key.warm();
    }
  }

  @Override
  @ExplodeLoop
  public Object eval(Object[] env) {
    Object cell = set.eval(env);
    try {
      for (KeyNode key : path) {
        Object value = Values.force(cell);
        Symbol name = key.name(env);
        int slot = value instanceof NixAttrs attrs ? key.slot(attrs.shape(), name) : -1;
        if (slot < 0) {
          return false;
        }
        cell = ((NixAttrs) value).cells()[slot];
      }
      return true;
    } catch (NixError e) {
      throw e.at(position);
    }
  }
}
