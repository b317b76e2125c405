package org.graupel.lang.nodes;

import com.oracle.truffle.api.CompilerDirectives.TruffleBoundary;
import java.util.function.IntFunction;
import org.graupel.lang.runtime.Captures;
import org.graupel.lang.runtime.EvalContext;
import org.graupel.lang.runtime.EvalThread;
import org.graupel.lang.runtime.ExprNode;
import org.graupel.lang.runtime.Thunk;
import org.graupel.lang.value.NixAttrs;
import org.graupel.lang.value.Shape;
import org.jspecify.annotations.Nullable;

/**
 * A set literal with very many names, such as a package set. Few of them are ever used, so the code
 * of an attribute is read, and its thunk made, when it is first selected.
 */
public final class LargeAttrsNode extends ExprNode {
  private final Shape shape;
  private final IntFunction<ThunkFactory> reader;

  /** Threads race to fill it, and either's entry will do. */
  private final @Nullable ThunkFactory[] values;

  public LargeAttrsNode(Shape shape, IntFunction<ThunkFactory> reader) {
    this.shape = shape;
    this.reader = reader;
    this.values = new ThunkFactory[shape.size()];
  }

  @Override
  @TruffleBoundary
  public Object eval(Object[] frame, Captures captures) {
    Captures lasting = captures.lasting();
    EvalContext fork = EvalThread.currentFork();
    return NixAttrs.lazy(
        shape,
        slot -> {
          ThunkFactory value = value(slot);
          Object cell = value.cell(frame, lasting);
          return value.makesThunk() ? ((Thunk) cell).ownedBy(fork) : cell;
        });
  }

  private ThunkFactory value(int slot) {
    ThunkFactory value = values[slot];
    if (value == null) {
      value = reader.apply(slot);
      values[slot] = value;
    }
    return value;
  }
}
