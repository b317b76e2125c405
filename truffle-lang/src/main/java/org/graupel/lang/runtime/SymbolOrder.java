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
        ranked[slot] = (long) rank(shape.names()[slot]) << Integer.SIZE | slot;
      }
      Arrays.sort(ranked);
      slots = new int[ranked.length];
      for (int i = 0; i < slots.length; i++) {
        slots[i] = (int) ranked[i];
      }
      if (remembered.size() == MAX_REMEMBERED) {
        remembered.clear();
      }
      remembered.put(shape, slots);
    }
    return slots;
  }

  private int rank(Symbol name) {
    while (!ranks.contains(name) && !unranked.isEmpty()) {
      for (Symbol met : unranked.remove()) {
        ranks.add(met);
      }
    }
    return ranks.add(name);
  }
}
