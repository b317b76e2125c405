package org.graupel.lang.builtins;

import static org.graupel.lang.builtins.BuiltinRegistry.FIRST;
import static org.graupel.lang.builtins.BuiltinRegistry.SMALL_FIRST;

import org.graupel.lang.format.FloatFormats;
import org.graupel.lang.runtime.Arithmetic;
import org.graupel.lang.runtime.Comparison;
import org.graupel.lang.runtime.Values;
import org.graupel.lang.source.NixError;

/** Arithmetic, bits and rounding. */
final class NumberBuiltins {
  private NumberBuiltins() {}

  static void register(BuiltinRegistry registry) {
    registry.binary(
        "__add", SMALL_FIRST, (a, b) -> Arithmetic.ADD.apply(Values.force(a), Values.force(b)));
    registry.binary(
        "__sub",
        SMALL_FIRST,
        (a, b) -> Arithmetic.SUBTRACT.apply(Values.force(a), Values.force(b)));
    registry.binary(
        "__mul",
        SMALL_FIRST,
        (a, b) -> Arithmetic.MULTIPLY.apply(Values.force(a), Values.force(b)));
    registry.binary(
        "__div", SMALL_FIRST, (a, b) -> Arithmetic.DIVIDE.apply(Values.force(a), Values.force(b)));
    registry.binary("__bitAnd", SMALL_FIRST, (a, b) -> Values.integer(a) & Values.integer(b));
    registry.binary("__bitOr", SMALL_FIRST, (a, b) -> Values.integer(a) | Values.integer(b));
    registry.binary("__bitXor", SMALL_FIRST, (a, b) -> Values.integer(a) ^ Values.integer(b));
    registry.binary(
        "__lessThan", SMALL_FIRST, (a, b) -> Comparison.less(Values.force(a), Values.force(b)));
    registry.unary("__ceil", FIRST, a -> rounded(a, Math.ceil(Values.number(a))));
    registry.unary("__floor", FIRST, a -> rounded(a, Math.floor(Values.number(a))));
  }

  /** Nix rounds integers by way of a float, and refuses those that this would change. */
  private static long rounded(Object cell, double whole) {
    boolean fits = whole >= -0x1p63 && whole < 0x1p63;
    if (Values.force(cell) instanceof Long integer && (!fits || (long) whole != integer)) {
      throw NixError.evaluation(
          "a loss of precision occurs when the integer " + integer + " is rounded as a float");
    } else if (!fits) {
      throw NixError.evaluation(
          "NixFloat argument "
              + FloatFormats.general(Values.number(cell))
              + " is not in the range of NixInt");
    }
    return (long) whole;
  }
}
