package org.graupel.lang.value;

import org.jspecify.annotations.Nullable;

/**
 * An evaluation's memory of how small sets' names interleave. Packages differ in where their
 * attributes stand far more than in what those are called, so their sets come to share names.
 * Threads race on it, and a lost entry costs only time.
 */
public final class MergePlanCache {
  private static final int MAX_KNOWN = 1 << 14;

  private @Nullable LayoutMergePlan[] known = new LayoutMergePlan[MAX_KNOWN >> 8];
  private int misses;

  public ShapeMerge of(Shape left, Shape right) {
    if (left.size() + right.size() > Shape.MAX_DERIVED_SIZE) {
      return new ShapeMerge(left, right);
    }
    @Nullable LayoutMergePlan[] table = known;
    int at = (left.layout.namesHash() * 31 + right.layout.namesHash()) & (table.length - 1);
    LayoutMergePlan weave = table[at];
    if (weave == null
        || !weave.left.hasNamesOf(left.layout)
        || !weave.right.hasNamesOf(right.layout)) {
      weave = new LayoutMergePlan(left.layout, right.layout);
      table[at] = weave;
      // Most evaluations are small, and should not pay for a large table.
      if (table.length < MAX_KNOWN && ++misses > table.length / 2) {
        known = new LayoutMergePlan[table.length << 4];
      }
    } else {
      left.share(weave.left);
      right.share(weave.right);
    }
    return new ShapeMerge(left, right, weave);
  }
}
