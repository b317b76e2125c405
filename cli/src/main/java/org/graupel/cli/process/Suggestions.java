package org.graupel.cli.process;

import java.util.Collection;

/** Finds what a mistyped name was meant to be. */
public final class Suggestions {
  private Suggestions() {}

  /** "; did you mean 'x'?" for the nearest name, or nothing if none is near. */
  public static String hint(String typed, Collection<String> names) {
    int limit = Math.min(3, Math.max(1, typed.replace("-", "").length() / 3));
    String hint = "";
    for (String name : names) {
      if (Math.abs(name.length() - typed.length()) <= limit) {
        int distance = distance(typed, name);
        if (distance <= limit) {
          hint = "; did you mean '" + name + "'?";
          limit = distance - 1;
        }
      }
    }
    return hint;
  }

  /** The number of insertions, deletions, changes and swaps of neighbours between two words. */
  private static int distance(String a, String b) {
    int[][] cost = new int[a.length() + 1][b.length() + 1];
    for (int i = 0; i <= a.length(); i++) {
      for (int j = 0; j <= b.length(); j++) {
        if (i == 0 || j == 0) {
          cost[i][j] = i + j;
          continue;
        }
        int change = cost[i - 1][j - 1] + (a.charAt(i - 1) == b.charAt(j - 1) ? 0 : 1);
        cost[i][j] = Math.min(change, Math.min(cost[i - 1][j], cost[i][j - 1]) + 1);
        if (i > 1
            && j > 1
            && a.charAt(i - 1) == b.charAt(j - 2)
            && a.charAt(i - 2) == b.charAt(j - 1)) {
          cost[i][j] = Math.min(cost[i][j], cost[i - 2][j - 2] + 1);
        }
      }
    }
    return cost[a.length()][b.length()];
  }
}
