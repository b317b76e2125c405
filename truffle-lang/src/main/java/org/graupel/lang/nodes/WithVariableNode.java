package org.graupel.lang.nodes;

import com.oracle.truffle.api.CompilerDirectives.TruffleBoundary;
import java.util.ArrayList;
import java.util.List;
import org.graupel.lang.runtime.Captures;
import org.graupel.lang.runtime.Errors;
import org.graupel.lang.runtime.Values;
import org.graupel.lang.source.NixError;
import org.graupel.lang.source.Position;
import org.graupel.lang.value.NixAttrs;
import org.graupel.lang.value.Symbol;

/** A name that only the enclosing {@code with}s can supply, tried from the inside out. */
public final class WithVariableNode extends ForcingNode {
  private final Symbol name;
  private final long innermost;

  public WithVariableNode(Position position, Symbol name, long innermost) {
    super(position);
    this.name = name;
    this.innermost = innermost;
  }

  @Override
  public Object eval(Object[] frame, Captures captures) {
    return force(find((WithNode.Scope) VariableAccess.read(innermost, frame, captures)));
  }

  @TruffleBoundary(transferToInterpreterOnException = false)
  private Object find(WithNode.Scope first) {
    for (WithNode.Scope scope = first; scope != null; scope = scope.outer()) {
      Object cell = set(scope).get(name);
      if (cell != null) {
        return cell;
      }
    }
    throw undefined(first);
  }

  private NixAttrs set(WithNode.Scope scope) {
    try {
      return Values.attrs(scope.set());
    } catch (NixError e) {
      throw e.trace(scope.position(), "while looking for '{}' in the set of the 'with'", name);
    }
  }

  private NixError undefined(WithNode.Scope first) {
    List<NixAttrs> sets = new ArrayList<>();
    for (WithNode.Scope scope = first; scope != null; scope = scope.outer()) {
      sets.add(set(scope));
    }
    return NixError.evaluation("undefined variable '" + name + "'")
        .at(position)
        .hint(Errors.hintForMissing(name.toString(), sets));
  }
}
