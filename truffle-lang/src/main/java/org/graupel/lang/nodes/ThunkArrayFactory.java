package org.graupel.lang.nodes;

import com.oracle.truffle.api.CompilerDirectives.TruffleBoundary;
import com.oracle.truffle.api.nodes.ExplodeLoop;

/** Makes the cells of a list or set literal. */
final class ThunkArrayFactory {
  /** Longer literals are data: unrolling them would only swell the compiled code. */
  private static final int MAX_UNROLLED = 32;

  private ThunkArrayFactory() {}

  static Object[] cells(ThunkFactory[] operands, Object[] env) {
    return operands.length > MAX_UNROLLED ? looped(operands, env) : unrolled(operands, env);
  }

  @TruffleBoundary
  private static Object[] looped(ThunkFactory[] operands, Object[] env) {
    return unrolled(operands, env);
  }

  @ExplodeLoop
  private static Object[] unrolled(ThunkFactory[] operands, Object[] env) {
    Object[] cells = new Object[operands.length];
    for (int i = 0; i < operands.length; i++) {
      cells[i] = operands[i].cell(env);
    }
    return cells;
  }
}
