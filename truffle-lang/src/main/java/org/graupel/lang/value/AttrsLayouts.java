package org.graupel.lang.value;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.IntFunction;
import org.graupel.lang.source.Position;
import org.jspecify.annotations.Nullable;

/**
 * Shares one shape among the sets that Java code makes from the same list of names. Thread-safe.
 */
public final class AttrsLayouts {
  /** The shape for a list of names, and for each of its slots the index of its name in the list. */
  public static final class Layout {
    private final Shape shape;
    private final int[] sources;

    private Layout(Symbol[] names, IntFunction<@Nullable Position> positions) {
      AttrsBuilder builder = new AttrsBuilder();
      for (int i = 0; i < names.length; i++) {
        builder.add(names[i], i, positions.apply(i));
      }
      NixAttrs indices = builder.build();
      shape = indices.shape();
      sources = new int[indices.size()];
      for (int slot = 0; slot < sources.length; slot++) {
        sources[slot] = (Integer) indices.cell(slot);
      }
    }

    /**
     * The set with these cells, which run parallel to the list. Of two with one name, the first
     * counts.
     */
    public NixAttrs fill(Object[] cells) {
      Object[] sorted = new Object[sources.length];
      for (int slot = 0; slot < sorted.length; slot++) {
        sorted[slot] = cells[sources[slot]];
      }
      return new NixAttrs(shape, sorted);
    }
  }

  private final Map<List<Symbol>, Layout> known = new ConcurrentHashMap<>();

  /**
   * The layout of these names, which nobody may change. The same names must have the same
   * positions.
   */
  public Layout of(Symbol[] names, IntFunction<@Nullable Position> positions) {
    List<Symbol> key = Arrays.asList(names);
    Layout layout = known.get(key);
    if (layout == null) {
      layout = new Layout(names, positions);
      known.put(key, layout);
    }
    return layout;
  }
}
