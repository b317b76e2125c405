package org.graupel.lang.nodes;

import com.oracle.truffle.api.CompilerDirectives.TruffleBoundary;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.graupel.lang.runtime.Captures;
import org.graupel.lang.runtime.ExprNode;
import org.graupel.lang.runtime.Values;
import org.graupel.lang.source.NixError;
import org.graupel.lang.source.Position;
import org.graupel.lang.value.AttrsBuilder;
import org.graupel.lang.value.NixAttrs;
import org.graupel.lang.value.NixNull;
import org.graupel.lang.value.Symbol;

/**
 * Like a chain of {@link DynamicAttrNode}s, for a literal so long that a chain would be quadratic.
 */
public final class DynamicAttrsNode extends ExprNode {
  /** {@code ${name} = value}. */
  public record Definition(Position position, ExprNode name, ThunkFactory value) {}

  @Child private ExprNode rest;
  private final List<Definition> definitions;

  public DynamicAttrsNode(ExprNode rest, List<Definition> definitions) {
    this.rest = rest;
    this.definitions = definitions;
  }

  @Override
  public Object eval(Object[] frame, Captures captures) {
    return extend((NixAttrs) rest.eval(frame, captures), frame, captures);
  }

  @TruffleBoundary
  private NixAttrs extend(NixAttrs set, Object[] frame, Captures captures) {
    Map<Symbol, Position> seen = new HashMap<>();
    AttrsBuilder added = new AttrsBuilder();
    for (Definition definition : definitions) {
      try {
        Object key = definition.name().eval(frame, captures);
        if (key != NixNull.INSTANCE) {
          Symbol name = Values.name(key);
          Position earlier = seen.put(name, definition.position());
          if (earlier != null || set.get(name) != null) {
            throw DynamicAttrNode.duplicate(name, earlier != null ? earlier : set.position(name));
          }
          added.add(name, definition.value().cell(frame, captures), definition.position());
        }
      } catch (NixError e) {
        throw DynamicAttrNode.inName(e, definition.position());
      }
    }
    return set.update(added.build());
  }
}
