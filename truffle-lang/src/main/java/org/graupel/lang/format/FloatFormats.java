package org.graupel.lang.format;

import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;

/** The three ways in which Nix writes a float. */
public final class FloatFormats {
  private static final int PRECISION = 6;

  private FloatFormats() {}

  /** C's {@code %g}, as in printed values and XML. */
  public static String general(double value) {
    if (!Double.isFinite(value)) {
      return nonFinite(value);
    }
    BigDecimal rounded =
        new BigDecimal(Math.abs(value))
            .round(new MathContext(PRECISION, RoundingMode.HALF_EVEN))
            .stripTrailingZeros();
    int exponent = rounded.precision() - rounded.scale() - 1;
    return sign(value)
        + (exponent < -4 || exponent >= PRECISION
            ? scientific(rounded.unscaledValue().toString(), exponent)
            : rounded.toPlainString());
  }

  /** C's {@code %f}, as in {@code toString}. */
  public static String fixed(double value) {
    if (!Double.isFinite(value)) {
      return nonFinite(value);
    }
    BigDecimal exact = new BigDecimal(Math.abs(value));
    return sign(value) + exact.setScale(PRECISION, RoundingMode.HALF_EVEN).toPlainString();
  }

  /** As in {@code toJSON}, where infinities and NaN are {@code null}. */
  public static String json(double value) {
    if (!Double.isFinite(value)) {
      return "null";
    }
    BigDecimal decimal = value == 0 ? BigDecimal.ZERO : Grisu2.toDecimal(Math.abs(value));
    int exponent = decimal.precision() - decimal.scale() - 1;
    if (exponent < -4 || exponent >= 15) {
      return sign(value) + scientific(decimal.unscaledValue().toString(), exponent);
    }
    return sign(value) + decimal.toPlainString() + (decimal.scale() > 0 ? "" : ".0");
  }

  private static String scientific(String digits, int exponent) {
    return digits.charAt(0)
        + (digits.length() > 1 ? "." + digits.substring(1) : "")
        + (exponent < 0 ? "e-" : "e+")
        + (Math.abs(exponent) < 10 ? "0" : "")
        + Math.abs(exponent);
  }

  private static String nonFinite(double value) {
    return sign(value) + (Double.isNaN(value) ? "nan" : "inf");
  }

  private static String sign(double value) {
    return Double.doubleToRawLongBits(value) < 0 ? "-" : "";
  }
}
