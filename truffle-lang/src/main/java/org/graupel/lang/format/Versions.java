package org.graupel.lang.format;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.graupel.lang.limits.Meter;

/** Nix's reading of package names and version numbers. */
public final class Versions {
  private static final byte[] PRE = {'p', 'r', 'e'};

  private Versions() {}

  /** Where the name ends: at the first dash before something other than a letter, or at the end. */
  public static int nameEnd(String full) {
    for (int i = 0; i + 1 < full.length(); i++) {
      int next = full.charAt(i + 1) | 0x20;
      if (full.charAt(i) == '-' && (next < 'a' || next > 'z')) {
        return i;
      }
    }
    return full.length();
  }

  /** The runs of digits and of other characters. Dots and dashes only separate. */
  public static List<byte[]> components(byte[] version) {
    List<byte[]> components = new ArrayList<>();
    for (int at = start(version, 0), end; at < version.length; at = start(version, end)) {
      end = end(version, at);
      Meter.poll(components.size());
      Meter.charge(end - at);
      components.add(Arrays.copyOfRange(version, at, end));
    }
    return components;
  }

  /** -1, 0 or 1. Sorting calls this often, so it makes no list of components. */
  public static int compare(byte[] a, byte[] b) {
    for (int left = start(a, 0), right = start(b, 0); left < a.length || right < b.length; ) {
      int leftEnd = end(a, left);
      int rightEnd = end(b, right);
      long first = rank(a, left, leftEnd);
      long second = rank(b, right, rightEnd);
      int order =
          first == second && first < 0
              ? Arrays.compareUnsigned(a, left, leftEnd, b, right, rightEnd)
              : Long.compare(first, second);
      if (order != 0) {
        return Integer.signum(order);
      }
      left = start(a, leftEnd);
      right = start(b, rightEnd);
    }
    return 0;
  }

  private static int start(byte[] version, int from) {
    int at = from;
    while (at < version.length && separates(version[at])) {
      at++;
    }
    return at;
  }

  private static int end(byte[] version, int start) {
    int at = start;
    while (at < version.length
        && !separates(version[at])
        && isDigit(version[at]) == isDigit(version[start])) {
      at++;
    }
    return at;
  }

  /** "pre" comes first, then words, then numbers. What overflows 32 bits is a word. */
  private static long rank(byte[] version, int from, int to) {
    if (from == to || !isDigit(version[from])) {
      return Arrays.equals(version, from, to, PRE, 0, PRE.length) ? -2 : -1;
    }
    long number = 0;
    for (int i = from; i < to && number <= Integer.MAX_VALUE; i++) {
      number = number * 10 + version[i] - '0';
    }
    return number > Integer.MAX_VALUE ? -1 : number;
  }

  private static boolean separates(byte c) {
    return c == '.' || c == '-';
  }

  private static boolean isDigit(byte c) {
    return c >= '0' && c <= '9';
  }
}
