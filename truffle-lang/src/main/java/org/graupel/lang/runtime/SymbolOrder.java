package org.graupel.lang.runtime;

import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.graupel.lang.syntax.NameTable;
import org.graupel.lang.value.NixAttrs;
import org.graupel.lang.value.Shape;
import org.graupel.lang.value.Symbol;
import org.jspecify.annotations.Nullable;

/**
 * The order in which Nix walks a set when it compares or deeply forces it: that in which the
 * process first met the names. It decides whether {@code ==} finds a difference or an error first.
 *
 * <p>An engine's names outlive its evaluations, so each evaluation ranks them anew, by the sources
 * that it has loaded. A computed name ranks when it is first asked for, a little later than in Nix.
 */
public final class SymbolOrder {
  private static final int MAX_REMEMBERED = 4096;
  private static final int[] SINGLE = {0};

  private final Deque<List<Symbol>> unranked = new ArrayDeque<>();
  private final NameTable ranks = new NameTable();
  private final Map<Shape, int[]> remembered = new HashMap<>();

  private final @Nullable SymbolOrder parent;
  private final long generation;

  /** A fork's answers so far. They must not change when its parent meets more names. */
  private final Map<Symbol, Long> settled = new HashMap<>();

  /** In a fork, the names that its parent has met come first. */
  public SymbolOrder(@Nullable SymbolOrder parent) {
    this.parent = parent;
    this.generation = parent == null ? 0 : parent.generation + 1;
  }

  /** Notes names that the evaluation has now met. */
  public synchronized void meet(List<Symbol> names) {
    unranked.add(names);
  }

  /** The slots of the set in Nix's order. */
  public int[] of(NixAttrs set) {
    return set.size() == 1 ? SINGLE : of(set.shape());
  }

  private synchronized int[] of(Shape shape) {
    int[] slots = remembered.get(shape);
    if (slots == null) {
      long[] ranked = new long[shape.size()];
      for (int slot = 0; slot < ranked.length; slot++) {
        ranked[slot] = rank(shape.names()[slot]);
      }
      long[] sorted = ranked.clone();
      Arrays.sort(sorted);
      slots = new int[ranked.length];
      for (int slot = 0; slot < slots.length; slot++) {
        slots[Arrays.binarySearch(sorted, ranked[slot])] = slot;
      }
      if (remembered.size() == MAX_REMEMBERED) {
        remembered.clear();
      }
      remembered.put(shape, slots);
    }
    return slots;
  }

  private long rank(Symbol name) {
    if (parent == null) {
      hasMet(name);
      return ranks.add(name);
    }
    Long rank = settled.get(name);
    if (rank == null) {
      rank = rankIfMet(name);
      rank = rank >= 0 ? rank : generation << Integer.SIZE | ranks.add(name);
      settled.put(name, rank);
    }
    return rank;
  }

  /** The rank of a name that this evaluation or an ancestor has met, or -1. */
  private synchronized long rankIfMet(Symbol name) {
    long inherited = parent == null ? -1 : parent.rankIfMet(name);
    return inherited >= 0 || !hasMet(name)
        ? inherited
        : generation << Integer.SIZE | ranks.add(name);
  }

  private boolean hasMet(Symbol name) {
    while (!ranks.contains(name) && !unranked.isEmpty()) {
      for (Symbol met : unranked.remove()) {
        ranks.add(met);
      }
    }
    return ranks.contains(name);
  }
}
