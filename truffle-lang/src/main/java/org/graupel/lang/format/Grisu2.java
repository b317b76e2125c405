package org.graupel.lang.format;

import java.math.BigDecimal;
import java.math.BigInteger;

/**
 * Florian Loitsch's Grisu2, with the parameters of Nix's JSON library. Its digits read back as the
 * same double but are not always the shortest, so {@link Double#toString} cannot stand in for it.
 * All significands here are unsigned.
 */
final class Grisu2 {
  /** Scaling brings the binary exponent to this or a little above. */
  private static final int MIN_SCALED_EXPONENT = -60;

  private static final int FIRST_POWER = -300;
  private static final int POWER_STEP = 8;

  private Grisu2() {}

  /** The decimal for a finite, positive value. */
  static BigDecimal toDecimal(double value) {
    long bits = Double.doubleToRawLongBits(value);
    long fraction = bits & ((1L << 52) - 1);
    int biased = (int) (bits >>> 52);
    long significand = biased == 0 ? fraction : fraction | 1L << 52;

    // The value and the midpoints to its neighbours, over one exponent.
    int shift = Long.numberOfLeadingZeros(significand);
    int exponent = Math.max(biased, 1) - 1075 - shift;
    long middle = significand << shift;
    long halfStep = 1L << (shift - 1);
    long upper = middle + halfStep;
    long lower = middle - (fraction == 0 && biased > 1 ? halfStep / 2 : halfStep);

    int wanted = (int) Math.ceil((MIN_SCALED_EXPONENT - exponent - 1) * Math.log10(2));
    int power = FIRST_POWER + Math.ceilDiv(wanted - FIRST_POWER, POWER_STEP) * POWER_STEP;
    Binary scale = powerOfTen(power);
    long high = scale.times(upper) - 1;
    long low = scale.times(lower) + 1;
    int point = -(exponent + scale.exponent + 64);
    return digits(high, high - low, high - scale.times(middle), point).scaleByPowerOfTen(-power);
  }

  /**
   * Cuts {@code high}, which has {@code point} binary places, to the fewest decimal digits that
   * lose at most {@code slack}. The value itself is {@code excess} below {@code high}.
   */
  private static BigDecimal digits(long high, long slack, long excess, int point) {
    long mask = (1L << point) - 1;
    long whole = high >>> point;
    long rest = high & mask;
    for (int zeros = Long.toString(whole).length() - 1; zeros >= 0; zeros--) {
      long unit = Math.powExact(10L, zeros);
      long lost = ((whole % unit) << point) + rest;
      if (Long.compareUnsigned(lost, slack) <= 0) {
        return BigDecimal.valueOf(
            nearest(whole / unit, unit << point, lost, slack, excess), -zeros);
      }
    }
    int places = 0;
    do {
      rest *= 10;
      whole = whole * 10 + (rest >>> point);
      rest &= mask;
      slack *= 10;
      excess *= 10;
      places++;
    } while (Long.compareUnsigned(rest, slack) > 0);
    return BigDecimal.valueOf(nearest(whole, 1L << point, rest, slack, excess), places);
  }

  /** Lowers the last digit while that stays in the interval and comes closer to the value. */
  private static long nearest(long digits, long unit, long lost, long slack, long excess) {
    while (below(lost, excess)
        && !below(slack - lost, unit)
        && (below(lost + unit, excess) || below(lost + unit - excess, excess - lost))) {
      digits--;
      lost += unit;
    }
    return digits;
  }

  private static boolean below(long a, long b) {
    return Long.compareUnsigned(a, b) < 0;
  }

  /** {@code significand * 2^exponent}. */
  private record Binary(long significand, int exponent) {
    /** The upper half of the product, rounded. */
    long times(long other) {
      return Math.unsignedMultiplyHigh(significand, other) + ((significand * other) >>> 63);
    }
  }

  private static Binary powerOfTen(int power) {
    BigInteger magnitude = BigInteger.TEN.pow(Math.abs(power));
    int places = power < 0 ? magnitude.bitLength() + 66 : 0;
    BigInteger scaled = power < 0 ? BigInteger.ONE.shiftLeft(places).divide(magnitude) : magnitude;
    int dropped = scaled.bitLength() - 64;
    long rounded = scaled.shiftRight(dropped - 1).add(BigInteger.ONE).shiftRight(1).longValue();
    return new Binary(rounded, dropped - places);
  }
}
