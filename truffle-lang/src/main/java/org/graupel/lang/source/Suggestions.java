package org.graupel.lang.source;

import java.util.List;
import java.util.Set;
import java.util.SortedMap;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** "Did you mean" for a misspelt name. */
public final class Suggestions {
  private static final int MAX_EDITS = 2;
  private static final int MAX_SHOWN = 5;

  private Suggestions() {}

  /** The hint that names the nearest candidates, or null if none is near. */
  public static @Nullable String didYouMean(String name, Iterable<?> candidates) {
    // Two edits turn any short name into any other.
    int allowed = Math.min(MAX_EDITS, (name.length() + 1) / 2);
    SortedMap<Integer, SortedSet<String>> byDistance = new TreeMap<>();
    for (Object each : candidates) {
      String candidate = each.toString();
      if (Math.abs(candidate.length() - name.length()) <= allowed && name.length() <= 200) {
        int distance = distance(name, candidate);
        if (distance <= allowed) {
          byDistance.computeIfAbsent(distance, _ -> new TreeSet<>()).add(candidate);
        }
      }
    }
    List<String> near = byDistance.values().stream().flatMap(Set::stream).limit(MAX_SHOWN).toList();
    if (near.size() < 2) {
      return near.isEmpty() ? null : "Did you mean " + near.getFirst() + "?";
    }
    String others = String.join(", ", near.subList(0, near.size() - 1));
    return "Did you mean one of " + others + " or " + near.getLast() + "?";
  }

  /** The edit distance, where swapping two neighbours is one edit. */
  public static int distance(String a, String b) {
    int[][] cost = new int[a.length() + 1][b.length() + 1];
    for (int i = 0; i <= a.length(); i++) {
      for (int j = 0; j <= b.length(); j++) {
        if (i == 0 || j == 0) {
          cost[i][j] = i + j;
          continue;
        }
        int replace = cost[i - 1][j - 1] + (a.charAt(i - 1) == b.charAt(j - 1) ? 0 : 1);
        cost[i][j] = Math.min(replace, Math.min(cost[i - 1][j], cost[i][j - 1]) + 1);
        boolean swapped =
            i > 1
                && j > 1
                && a.charAt(i - 1) == b.charAt(j - 2)
                && a.charAt(i - 2) == b.charAt(j - 1);
        if (swapped) {
          cost[i][j] = Math.min(cost[i][j], cost[i - 2][j - 2] + 1);
        }
      }
    }
    return cost[a.length()][b.length()];
  }
}
