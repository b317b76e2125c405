package org.graupel.lang.nodes;

import com.oracle.truffle.api.nodes.ExplodeLoop;
import org.graupel.lang.runtime.ExprNode;
import org.graupel.lang.runtime.Values;
import org.graupel.lang.source.NixError;
import org.graupel.lang.source.Position;
import org.graupel.lang.value.NixAttrs;
import org.graupel.lang.value.Symbol;

/** {@code set ? a.b}. It does not force the last attribute. */
public final class HasAttrNode extends PositionedNode {
  @Child private ExprNode set;
  @Children private final AttrLookupNode[] path;

  public HasAttrNode(Position position, ExprNode set, AttrLookupNode[] path) {
    super(position);
    this.set = set;
    this.path = path;
  }

  @Override
  protected void warm() {
    for (AttrLookupNode key : path) {
      key.warm();
    }
  }

  @Override
  @ExplodeLoop
  public Object eval(Object[] env) {
    Object cell = set.eval(env);
    try {
      for (AttrLookupNode key : path) {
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
