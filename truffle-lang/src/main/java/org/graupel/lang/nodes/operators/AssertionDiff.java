package org.graupel.lang.nodes.operators;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.graupel.lang.runtime.Comparison;
import org.graupel.lang.runtime.EvalThread;
import org.graupel.lang.runtime.ValuePrinter;
import org.graupel.lang.runtime.Values;
import org.graupel.lang.source.NixError;
import org.graupel.lang.value.NixAttrs;
import org.graupel.lang.value.NixList;
import org.graupel.lang.value.Symbol;
import org.graupel.lang.value.WellKnownSymbols;

/** Tells an assertion's reader where two unequal values first differ. */
final class AssertionDiff {
  private AssertionDiff() {}

  static void explain(NixError error, Object left, Object right) {
    StringBuilder path = new StringBuilder();
    Object a = left;
    Object b = right;
    while (true) {
      int next = -1;
      if (a instanceof NixList first
          && b instanceof NixList second
          && first.size() == second.size()) {
        next =
            firstUnequal(first.cells(), second.cells(), IntStream.range(0, first.size()).toArray());
        if (next >= 0) {
          path.append('[').append(next).append(']');
          a = Values.force(first.cells()[next]);
          b = Values.force(second.cells()[next]);
        }
      } else if (a instanceof NixAttrs first && b instanceof NixAttrs second) {
        boolean derivations = Values.isDerivation(first) && Values.isDerivation(second);
        int slot = derivations ? first.shape().slotOf(WellKnownSymbols.OUT_PATH) : -1;
        if (slot >= 0 && second.get(WellKnownSymbols.OUT_PATH) != null) {
          next = slot;
        } else if (Arrays.equals(first.names(), second.names())) {
          next =
              firstUnequal(
                  first.cells(),
                  second.cells(),
                  EvalThread.current().context().symbolOrder().of(first));
        }
        if (next >= 0) {
          Symbol name = first.names()[next];
          path.append('.').append(name);
          error.trace(first.position(name), "where the left side defines '{}'", name);
          error.trace(second.position(name), "where the right side defines '{}'", name);
          a = Values.force(first.cells()[next]);
          b = Values.force(Values.attr(second, name));
        }
      }
      if (next < 0) {
        String where = path.isEmpty() ? "" : "At " + path + ": ";
        String functions =
            Values.isFunction(a) && Values.isFunction(b) ? " Functions are never equal." : "";
        error.hint(
            where
                + ValuePrinter.brief(a)
                + " is not equal to "
                + ValuePrinter.brief(b)
                + "."
                + functions);
        return;
      }
    }
  }

  private static int firstUnequal(Object[] left, Object[] right, int[] order) {
    for (int slot : order) {
      if (!Comparison.equalCells(left[slot], right[slot])) {
        return slot;
      }
    }
    return -1;
  }
}
