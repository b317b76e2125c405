package org.graupel.lang.nodes;

import static java.util.Objects.requireNonNull;

import com.oracle.truffle.api.CompilerDirectives;
import com.oracle.truffle.api.CompilerDirectives.CompilationFinal;
import com.oracle.truffle.api.nodes.Node;
import org.graupel.lang.runtime.Captures;
import org.graupel.lang.runtime.ExprNode;
import org.graupel.lang.runtime.Values;
import org.graupel.lang.value.NixAttrs;
import org.graupel.lang.value.Shape;
import org.graupel.lang.value.Symbol;
import org.jspecify.annotations.Nullable;

/** One step of an attribute path. It finds its name's slot in a set. */
public final class AttrLookupNode extends Node {
  /**
   * A hint that keeps changing saves nothing, and each write takes the node from the caches of the
   * other threads that run it. So after this many changes it stays.
   */
  static final int MAX_HINT_CHANGES = 64;

  /** The slot of the name in one shape, or a negative number if that lacks it. */
  private record Known(Shape shape, int slot) {}

  final @Nullable Symbol fixed;
  @Child private @Nullable ExprNode computed;

  /**
   * When hot, the first shape seen, if that comes from the source and so outlives the evaluation.
   */
  @CompilationFinal private @Nullable Known known;

  @CompilationFinal private boolean learning;

  /** Where the name was last time. Different shapes with much the same names have it there too. */
  private int hint;

  private byte hintChanges;

  public AttrLookupNode(@Nullable Symbol fixed, @Nullable ExprNode computed) {
    this.fixed = fixed;
    this.computed = computed;
  }

  void warm() {
    learning = fixed != null;
  }

  Symbol name(Object[] frame, Captures captures) {
    return fixed != null ? fixed : Values.name(requireNonNull(computed).eval(frame, captures));
  }

  /** The cell of the name, or null if the set lacks it. */
  @Nullable Object find(NixAttrs set, Symbol name) {
    if (set.isDeferred()) {
      return set.get(name);
    }
    int slot = slot(set.shape(), name);
    return slot < 0 ? null : set.cells()[slot];
  }

  private int slot(Shape shape, Symbol name) {
    Known first = known;
    if (first != null && first.shape() == shape) {
      return first.slot();
    }
    if (learning) {
      CompilerDirectives.transferToInterpreterAndInvalidate();
      learning = false;
      known = shape.isFromSource() ? new Known(shape, shape.slotOf(name)) : null;
    }

    int slot = hint;
    if (!shape.hasAt(slot, name)) {
      slot = shape.slotOf(name);
      if (slot >= 0 && hintChanges < MAX_HINT_CHANGES) {
        hintChanges++;
        hint = slot;
      }
    }
    return slot;
  }
}
