package org.graupel.lang.nodes;

import com.oracle.truffle.api.CompilerDirectives.CompilationFinal;
import com.oracle.truffle.api.CompilerDirectives.TruffleBoundary;
import com.oracle.truffle.api.nodes.ExplodeLoop;
import org.graupel.lang.runtime.ExprNode;

/**
 * Binds variables, then runs a body: {@code let}, {@code with}, {@code rec} and {@code inherit
 * (…)}.
 */
public final class ScopeNode extends ExprNode {
  private static final int MAX_UNROLLED = 64;

  /** What goes into one place of the environment. */
  public record Variable(int index, ThunkFactory value, boolean shared) {}

  private final int environmentSize;

  @CompilationFinal(dimensions = 1)
  private final Variable[] variables;

  @Child private ExprNode body;

  public ScopeNode(int environmentSize, Variable[] variables, ExprNode body) {
    this.environmentSize = environmentSize;
    this.variables = variables;
    this.body = body;
  }

  @Override
  public Object eval(Object[] env) {
    Object[] inner = Environments.open(env, environmentSize);
    if (variables.length > MAX_UNROLLED) {
      bindInLoop(inner);
    } else {
      bind(inner);
    }
    return body.eval(inner);
  }

  @TruffleBoundary
  private void bindInLoop(Object[] env) {
    bind(env);
  }

  @ExplodeLoop
  private void bind(Object[] env) {
    for (Variable variable : variables) {
      env[variable.index()] =
          variable.shared() ? variable.value().cell(env) : variable.value().privateCell(env);
    }
  }
}
