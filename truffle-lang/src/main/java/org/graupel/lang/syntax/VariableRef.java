package org.graupel.lang.syntax;

import org.graupel.lang.source.Position;
import org.graupel.lang.value.NixAttrs;
import org.graupel.lang.value.NixNull;
import org.jspecify.annotations.Nullable;

/** What a name stands for where it is used. */
public sealed interface VariableRef {
  VariableRef UNRESOLVED = new Constant(NixNull.INSTANCE);

  /** A global that is the same in every evaluation. */
  record Constant(Object value) implements VariableRef {}

  /** Only the enclosing {@code with}s can supply the name; this is the innermost. */
  record Dynamic(Slot set, Position position, @Nullable Dynamic outer) implements VariableRef {}

  /** A place in an environment. Place 0 holds the enclosing environment. */
  final class Slot implements VariableRef {
    int level;
    int index;
    boolean filled;
    boolean shared;
    @Nullable Slot shadowed;

    /** Attributes that its value is known to have. */
    @Nullable NixAttrs members;

    public int index() {
      return index;
    }

    /**
     * Whether its cell may be copied, unforced, into a list, a set or an argument. If not, no
     * program can tell when it was computed, nor compare it by identity.
     */
    public boolean isShared() {
      return shared;
    }
  }
}
