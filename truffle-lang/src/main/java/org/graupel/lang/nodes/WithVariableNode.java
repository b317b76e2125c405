package org.graupel.lang.nodes;

import com.oracle.truffle.api.CompilerDirectives.CompilationFinal;
import com.oracle.truffle.api.CompilerDirectives.TruffleBoundary;
import com.oracle.truffle.api.nodes.ExplodeLoop;
import java.util.ArrayList;
import java.util.List;
import org.graupel.lang.runtime.Errors;
import org.graupel.lang.runtime.Values;
import org.graupel.lang.source.NixError;
import org.graupel.lang.source.Position;
import org.graupel.lang.value.NixAttrs;
import org.graupel.lang.value.Symbol;

/** A name that only the enclosing {@code with}s can supply, tried from the inside out. */
public final class WithVariableNode extends ForcingNode {
  /** The set of one {@code with}. */
  public record Candidate(int hops, int index, Position position) {}

  private final Symbol name;

  @CompilationFinal(dimensions = 1)
  private final Candidate[] candidates;

  public WithVariableNode(Position position, Symbol name, Candidate[] candidates) {
    super(position);
    this.name = name;
    this.candidates = candidates;
  }

  @Override
  public Object eval(Object[] env) {
    return force(find(env));
  }

  @ExplodeLoop
  private Object find(Object[] env) {
    for (Candidate candidate : candidates) {
      Object cell = set(env, candidate).get(name);
      if (cell != null) {
        return cell;
      }
    }
    Errors.leaveCompiledCode();
    throw undefined(env);
  }

  private NixAttrs set(Object[] env, Candidate candidate) {
    try {
      return Values.attrs(Environments.read(env, candidate.hops(), candidate.index()));
    } catch (NixError e) {
      throw e.trace(candidate.position(), "while looking for '{}' in the set of the 'with'", name);
    }
  }

  @TruffleBoundary
  private NixError undefined(Object[] env) {
    List<NixAttrs> sets = new ArrayList<>();
    for (Candidate candidate : candidates) {
      sets.add(set(env, candidate));
    }
    return NixError.evaluation("undefined variable '" + name + "'")
        .at(position)
        .hint(Errors.hintForMissing(name.toString(), sets));
  }
}
