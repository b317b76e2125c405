package org.graupel.lang.text;

import java.util.ArrayList;
import java.util.List;

/** Nix's reading of package names and version numbers. */
public final class Versions {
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
  public static List<String> components(String version) {
    List<String> components = new ArrayList<>();
    for (int start = 0, end; start < version.length(); start = end) {
      end = start + 1;
      char first = version.charAt(start);
      if (!separates(first)) {
        while (end < version.length()
            && !separates(version.charAt(end))
            && isDigit(version.charAt(end)) == isDigit(first)) {
          end++;
        }
        components.add(version.substring(start, end));
      }
    }
    return components;
  }

  /** -1, 0 or 1. */
  public static int compare(String a, String b) {
    List<String> left = components(a);
    List<String> right = components(b);
    for (int i = 0; i < Math.max(left.size(), right.size()); i++) {
      int order =
          compareComponents(
              i < left.size() ? left.get(i) : "", i < right.size() ? right.get(i) : "");
      if (order != 0) {
        return Integer.signum(order);
      }
    }
    return 0;
  }

  /** "pre" comes first, then words, then numbers. What overflows 32 bits is a word. */
  private static int compareComponents(String a, String b) {
    long first = rank(a);
    long second = rank(b);
    return first == second && first < 0 ? a.compareTo(b) : Long.compare(first, second);
  }

  private static long rank(String component) {
    if (component.isEmpty() || !isDigit(component.charAt(0))) {
      return component.equals("pre") ? -2 : -1;
    }
    long number = 0;
    for (int i = 0; i < component.length() && number <= Integer.MAX_VALUE; i++) {
      number = number * 10 + component.charAt(i) - '0';
    }
    return number > Integer.MAX_VALUE ? -1 : number;
  }

  private static boolean separates(char c) {
    return c == '.' || c == '-';
  }

  private static boolean isDigit(char c) {
    return c >= '0' && c <= '9';
  }
}
