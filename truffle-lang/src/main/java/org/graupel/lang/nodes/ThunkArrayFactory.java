package org.graupel.lang.nodes;

import static java.util.Objects.requireNonNull;

import com.oracle.truffle.api.CompilerDirectives.TruffleBoundary;
import com.oracle.truffle.api.nodes.ExplodeLoop;
import org.graupel.lang.runtime.Captures;
import org.jspecify.annotations.Nullable;

/** Makes the cells of a list or set literal. */
final class ThunkArrayFactory {
  /** Longer literals are data: unrolling them would only swell the compiled code. */
  private static final int MAX_UNROLLED = 32;

  static final ThunkFactory[] NONE = {};

  private ThunkArrayFactory() {}

  /** The cells, if they are all constants and so can be shared; else null. */
  static Object @Nullable [] constants(ThunkFactory[] operands) {
    for (ThunkFactory operand : operands) {
      if (operand.constant() == null) {
        return null;
      }
    }
    Object[] cells = new Object[operands.length];
    for (int i = 0; i < cells.length; i++) {
      cells[i] = requireNonNull(operands[i].constant());
    }
    return cells;
  }

  static Object[] cells(ThunkFactory[] operands, Object[] frame, Captures captures) {
    return operands.length > MAX_UNROLLED
        ? looped(operands, frame, captures)
        : unrolled(operands, frame, captures);
  }

  @TruffleBoundary
  private static Object[] looped(ThunkFactory[] operands, Object[] frame, Captures captures) {
    return unrolled(operands, frame, captures);
  }

  @ExplodeLoop
  private static Object[] unrolled(ThunkFactory[] operands, Object[] frame, Captures captures) {
    Object[] cells = new Object[operands.length];
    for (int i = 0; i < operands.length; i++) {
      cells[i] = operands[i].cell(frame, captures);
    }
    return cells;
  }
}
