package org.graupel.lang.nodes;

import com.oracle.truffle.api.CompilerDirectives.CompilationFinal;
import com.oracle.truffle.api.CompilerDirectives.TruffleBoundary;
import com.oracle.truffle.api.nodes.ExplodeLoop;
import org.graupel.lang.runtime.ExprNode;

/**
 * Binds variables, then runs a body: {@code let}, {@code with}, {@code rec} and {@code inherit
 * (…)}.
 */
final class BindNode extends ExprNode {
  private static final int MAX_UNROLLED = 64;

  /** What goes into one place of the environment. */
  record Variable(int index, Operand value, boolean shared) {}

  private final int environmentSize;

  @CompilationFinal(dimensions = 1)
  private final Variable[] variables;

  @Child private ExprNode body;

  BindNode(int environmentSize, Variable[] variables, ExprNode body) {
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
