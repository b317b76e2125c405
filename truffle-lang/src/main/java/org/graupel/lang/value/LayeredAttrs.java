package org.graupel.lang.value;

import static java.util.Objects.requireNonNull;

import com.oracle.truffle.api.CompilerDirectives.TruffleBoundary;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.graupel.lang.source.Position;
import org.jspecify.annotations.Nullable;

/**
 * The result of {@code //} on large sets, kept as a stack of its operands. An overlay on a package
 * set then costs its own size and not the set's. The layers are merged if all names are needed.
 */
final class LayeredAttrs extends DeferredAttrs {
  /** Bounds the cost of looking for a name. */
  private static final int MAX_LAYERS = 8;

  /** Layers within this factor of each other's size are merged, as in a log-structured tree. */
  private static final int SIMILAR = 4;

  /** Lowest first; none is layered itself. Replaced by the merged set once there is one. */
  private volatile NixAttrs[] layers;

  /** The merges that give the whole set, from the top down, while only its names were needed. */
  private volatile ShapeMerge @Nullable [] merges;

  private LayeredAttrs(NixAttrs[] layers) {
    this.layers = layers;
  }

  static boolean isWorthIt(NixAttrs below, NixAttrs top) {
    return below.isDeferred()
        || top.isDeferred()
        || below.size() + top.size() > Shape.MAX_DERIVED_SIZE;
  }

  /** {@code below // top}, where neither is empty. */
  @TruffleBoundary
  static NixAttrs of(NixAttrs below, NixAttrs top) {
    List<NixAttrs> stack = new ArrayList<>(Arrays.asList(layersOf(below)));
    for (NixAttrs layer : layersOf(top)) {
      stack.add(layer);
      while (stack.size() > 1 && areSimilar(stack.get(stack.size() - 2), stack.getLast())) {
        merge(stack, stack.size() - 2);
      }
    }
    while (stack.size() > MAX_LAYERS) {
      merge(stack, smallestPair(stack));
    }
    return stack.size() == 1
        ? stack.getFirst()
        : new NixAttrs(new LayeredAttrs(stack.toArray(new NixAttrs[0])));
  }

  private static NixAttrs[] layersOf(NixAttrs set) {
    return set.deferred instanceof LayeredAttrs layered ? layered.layers : new NixAttrs[] {set};
  }

  /** A lazy layer is left alone, since merging would make all its cells. */
  private static boolean areSimilar(NixAttrs a, NixAttrs b) {
    return !isWorthIt(a, b)
        || (!a.isDeferred()
            && !b.isDeferred()
            && Math.max(a.size(), b.size()) / SIMILAR < Math.min(a.size(), b.size()));
  }

  private static int smallestPair(List<NixAttrs> stack) {
    int best = 0;
    for (int i = 1; i + 1 < stack.size(); i++) {
      if (stack.get(i).size() + stack.get(i + 1).size()
          < stack.get(best).size() + stack.get(best + 1).size()) {
        best = i;
      }
    }
    return best;
  }

  private static void merge(List<NixAttrs> stack, int lower) {
    NixAttrs below = stack.get(lower);
    NixAttrs top = stack.remove(lower + 1);
    stack.set(lower, new ShapeMerge(below.shape(), top.shape()).apply(below, top));
  }

  // Keep this above 35 bytes of bytecode, or HotSpot copies all of the merging into every method
  // that reads a set's names, and compiles for twice as long.
  @Override
  Shape shape() {
    NixAttrs[] stack = layers;
    if (stack.length == 1) {
      return stack[0].shape();
    }
    ShapeMerge[] steps = merges;
    steps = steps != null ? steps : planMerges(stack);
    return steps[steps.length - 1].result();
  }

  private ShapeMerge[] planMerges(NixAttrs[] stack) {
    ShapeMerge[] steps = new ShapeMerge[stack.length - 1];
    Shape above = stack[stack.length - 1].shape();
    for (int i = 0; i < steps.length; i++) {
      steps[i] = new ShapeMerge(stack[stack.length - 2 - i].shape(), above);
      above = steps[i].result();
    }
    merges = steps;
    return steps;
  }

  @Override
  Object[] cells() {
    NixAttrs[] stack = layers;
    NixAttrs whole = stack[stack.length - 1];
    if (stack.length > 1) {
      ShapeMerge[] steps = merges;
      steps = steps != null ? steps : planMerges(stack);
      for (int i = 0; i < steps.length; i++) {
        whole = steps[i].apply(stack[stack.length - 2 - i], whole);
      }
      layers = new NixAttrs[] {whole};
      merges = null;
    }
    return whole.cells();
  }

  @Override
  Object cell(int slot) {
    NixAttrs[] stack = layers;
    return stack.length == 1 ? stack[0].cell(slot) : requireNonNull(get(shape().names[slot]));
  }

  @Override
  @Nullable Object get(Symbol name) {
    NixAttrs[] stack = layers;
    for (int i = stack.length - 1; i >= 0; i--) {
      Object cell = stack[i].get(name);
      if (cell != null) {
        return cell;
      }
    }
    return null;
  }

  @Override
  @Nullable Position position(Symbol name) {
    NixAttrs[] stack = layers;
    for (int i = stack.length - 1; i >= 0; i--) {
      int slot = stack[i].shape().slotOf(name);
      if (slot >= 0) {
        return stack[i].shape().position(slot);
      }
    }
    return null;
  }

  long totalSize() {
    long total = 0;
    for (NixAttrs layer : layers) {
      total += layer.size();
    }
    return total;
  }

  boolean has(Symbol name) {
    for (NixAttrs layer : layers) {
      if (layer.shape().slotOf(name) >= 0) {
        return true;
      }
    }
    return false;
  }

  /** The attributes that have one of these names. */
  NixAttrs select(Shape wanted) {
    NixAttrs[] stack = layers;
    Symbol[] names = new Symbol[wanted.size()];
    Object[] cells = new Object[names.length];
    @Nullable Position[] positions = new Position[names.length];
    int count = 0;
    for (Symbol name : wanted.names) {
      for (int i = stack.length - 1; i >= 0; i--) {
        int slot = stack[i].shape().slotOf(name);
        if (slot >= 0) {
          names[count] = name;
          cells[count] = stack[i].cell(slot);
          positions[count++] = stack[i].shape().position(slot);
          break;
        }
      }
    }
    return count == names.length
        ? new NixAttrs(new Shape(wanted.keys, positions), cells)
        : new NixAttrs(
            new Shape(Arrays.copyOf(names, count), Arrays.copyOf(positions, count)),
            Arrays.copyOf(cells, count));
  }
}
