package org.graupel.lang.nodes;

import com.oracle.truffle.api.nodes.ExplodeLoop;
import org.graupel.lang.runtime.Captures;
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
  public Object eval(Object[] frame, Captures captures) {
    Object cell = VariableNode.eval(set, frame, captures);
    try {
      for (AttrLookupNode key : path) {
        Object value = Values.force(cell);
        Symbol name = key.name(frame, captures);
        Object found = value instanceof NixAttrs attrs ? key.find(attrs, name) : null;
        if (found == null) {
          return false;
        }
        cell = found;
      }
      return true;
    } catch (NixError e) {
      throw e.at(position);
    }
  }
}
