package org.graupel.lang.nodes;

import org.graupel.lang.runtime.Captures;
import org.graupel.lang.runtime.ExprNode;
import org.graupel.lang.runtime.Values;
import org.graupel.lang.source.NixError;
import org.graupel.lang.source.Position;
import org.graupel.lang.value.NixAttrs;
import org.graupel.lang.value.Shape;
import org.graupel.lang.value.Symbol;
import org.jspecify.annotations.Nullable;

/**
 * {@code variable.name}, with or without {@code or}. It is the most frequent expression, and cold
 * code mostly waits for memory, so it is one object where a {@link SelectNode} is four.
 */
final class VariableSelectNode extends PositionedNode {
  private final long access;
  private final Symbol name;
  @Child private @Nullable ExprNode fallback;

  /** When hot, the general node, which has inline caches. */
  @Child private @Nullable SelectNode general;

  /** Where the name was last time. */
  private char hint;

  private byte hintChanges;

  VariableSelectNode(Position position, long access, Symbol name, @Nullable ExprNode fallback) {
    super(position);
    this.access = access;
    this.name = name;
    this.fallback = fallback;
  }

  @Override
  protected void warm() {
    VariableNode variable = new VariableNode(position, access);
    variable.warm();
    general =
        new SelectNode(
            position, variable, new AttrLookupNode[] {new AttrLookupNode(name, null)}, fallback);
    general.warm();
    fallback = null;
  }

  @Override
  public Object eval(Object[] frame, Captures captures) {
    if (general != null) {
      return general.eval(frame, captures);
    }
    Object value;
    try {
      value = Values.force(VariableAccess.read(access, frame, captures));
    } catch (NixError e) {
      throw e.at(position);
    }
    Object cell = value instanceof NixAttrs set ? find(set) : null;
    if (cell == null) {
      if (fallback == null) {
        throw SelectNode.absent(value, name, position);
      }
      return fallback.eval(frame, captures);
    }
    try {
      return Values.force(cell);
    } catch (NixError e) {
      throw SelectNode.traced(e, (NixAttrs) value, name, position);
    }
  }

  private @Nullable Object find(NixAttrs set) {
    if (set.isDeferred()) {
      return set.get(name);
    }
    Shape shape = set.shape();
    int slot = hint;
    if (!shape.hasAt(slot, name)) {
      slot = shape.slotOf(name);
      if (slot < 0) {
        return null;
      }
      if (hintChanges < AttrLookupNode.MAX_HINT_CHANGES) {
        hintChanges++;
        hint = (char) slot;
      }
    }
    return set.cells()[slot];
  }
}
