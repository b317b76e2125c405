package org.graupel.lang.runtime;

import com.oracle.truffle.api.CompilerDirectives.TruffleBoundary;
import org.graupel.lang.source.NixError;

/** Checked integers and floats. The operands are values, not cells. */
public enum Arithmetic {
  ADD("adding", " + "),
  SUBTRACT("subtracting", " - "),
  MULTIPLY("multiplying", " * "),
  DIVIDE("dividing", " / ");

  private final String verb;
  private final String sign;

  Arithmetic(String verb, String sign) {
    this.verb = verb;
    this.sign = sign;
  }

  public Object apply(Object left, Object right) {
    if (left instanceof Long a && right instanceof Long b) {
      return ofIntegers(a, b);
    }
    return ofOthers(left, right);
  }

  public long ofIntegers(long a, long b) {
    try {
      if (this == ADD) {
        return Math.addExact(a, b);
      } else if (this == SUBTRACT) {
        return Math.subtractExact(a, b);
      } else if (this == MULTIPLY) {
        return Math.multiplyExact(a, b);
      } else if (b == 0) {
        throw divisionByZero();
      }
      return b == -1 ? Math.negateExact(a) : a / b;
    } catch (ArithmeticException e) {
      Errors.leaveCompiledCode();
      throw NixError.evaluation("integer overflow in " + verb + " " + a + sign + b);
    }
  }

  public double ofFloats(double a, double b) {
    if (this == DIVIDE && b == 0) {
      throw divisionByZero();
    }
    return this == ADD ? a + b : this == SUBTRACT ? a - b : this == MULTIPLY ? a * b : a / b;
  }

  @TruffleBoundary
  public Object ofOthers(Object left, Object right) {
    if (this == DIVIDE && Values.number(right) == 0) {
      throw divisionByZero();
    }
    if (left instanceof Double || right instanceof Double) {
      return ofFloats(Values.number(left), Values.number(right));
    }
    return ofIntegers(Values.integer(left), Values.integer(right));
  }

  private static NixError divisionByZero() {
    Errors.leaveCompiledCode();
    return NixError.evaluation("division by zero");
  }
}
