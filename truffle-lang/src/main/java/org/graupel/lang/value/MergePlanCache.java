package org.graupel.lang.value;

import org.jspecify.annotations.Nullable;

/**
 * Caches an evaluation's plans for {@code //} on small sets, by the operands' names. Many packages
 * have the same attribute names at different positions, so their shapes can share one key table.
 * Threads race on it, and a lost entry costs only time.
 */
public final class MergePlanCache {
  private static final int MAX_KNOWN = 1 << 14;

  private @Nullable LayoutMergePlan[] known = new LayoutMergePlan[MAX_KNOWN >> 8];
  private int misses;

  /** {@code left // right}. */
  public NixAttrs update(NixAttrs left, NixAttrs right) {
    return left.isEmpty() || right.isEmpty() || LayeredAttrs.isWorthIt(left, right)
        ? left.update(right)
        : of(left.shape(), right.shape()).apply(left, right);
  }

  private ShapeMerge of(Shape left, Shape right) {
    @Nullable LayoutMergePlan[] table = known;
    int at = (left.keys.namesHash() * 31 + right.keys.namesHash()) & (table.length - 1);
    LayoutMergePlan plan = table[at];
    if (plan == null || !plan.left.hasNamesOf(left.keys) || !plan.right.hasNamesOf(right.keys)) {
      plan = new LayoutMergePlan(left.keys, right.keys);
      table[at] = plan;
      // Most evaluations are small, and should not pay for a large table.
      if (table.length < MAX_KNOWN && ++misses > table.length / 2) {
        known = new LayoutMergePlan[table.length << 4];
      }
    } else {
      left.share(plan.left);
      right.share(plan.right);
    }
    ShapeMerge merge = plan.lastMerge;
    if (merge == null || !merge.fits(left, right)) {
      merge = new ShapeMerge(left, right, plan);
      plan.lastMerge = merge;
    }
    return merge;
  }
}
