package org.graupel.lang.value;

import org.jspecify.annotations.Nullable;

/**
 * An engine's memory of how small sets' names interleave. Packages differ in where their attributes
 * stand far more than in what those are called, so their sets come to share names. Threads race on
 * it, and a lost entry costs only time.
 */
public final class Merges {
  private final @Nullable Weave[] known = new Weave[1 << 14];

  public Merge of(Shape left, Shape right) {
    if (left.size() + right.size() > Shape.MAX_DERIVED_SIZE) {
      return new Merge(left, right);
    }
    int at = (left.layout.namesHash() * 31 + right.layout.namesHash()) & (known.length - 1);
    Weave weave = known[at];
    if (weave == null
        || !weave.left.hasNamesOf(left.layout)
        || !weave.right.hasNamesOf(right.layout)) {
      weave = new Weave(left.layout, right.layout);
      known[at] = weave;
    } else {
      left.share(weave.left);
      right.share(weave.right);
    }
    return new Merge(left, right, weave);
  }
}
