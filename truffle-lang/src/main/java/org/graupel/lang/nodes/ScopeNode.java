package org.graupel.lang.nodes;

import com.oracle.truffle.api.CompilerDirectives.CompilationFinal;
import com.oracle.truffle.api.CompilerDirectives.TruffleBoundary;
import com.oracle.truffle.api.nodes.ExplodeLoop;
import org.graupel.lang.runtime.Captures;
import org.graupel.lang.runtime.ExprNode;

/** Binds variables, then runs a body: {@code let}, {@code rec} and {@code inherit (…)}. */
public final class ScopeNode extends ExprNode {
  private static final int MAX_UNROLLED = 64;

  /** What goes into one slot of the frame. */
  public record Binding(int slot, ThunkFactory value, boolean escapes) {}

  @CompilationFinal(dimensions = 1)
  private final Binding[] bindings;

  /** Those that capture themselves or a later sibling. */
  @CompilationFinal(dimensions = 1)
  private final Binding[] recursive;

  @Child private ExprNode body;

  public ScopeNode(Binding[] bindings, Binding[] recursive, ExprNode body) {
    this.bindings = bindings;
    this.recursive = recursive;
    this.body = body;
  }

  @Override
  public Object eval(Object[] frame, Captures captures) {
    if (bindings.length > MAX_UNROLLED) {
      bindInLoop(frame, captures);
    } else {
      bind(frame, captures);
    }
    return body.eval(frame, captures);
  }

  @TruffleBoundary
  private void bindInLoop(Object[] frame, Captures captures) {
    bind(frame, captures);
  }

  @ExplodeLoop
  private void bind(Object[] frame, Captures captures) {
    for (Binding binding : bindings) {
      frame[binding.slot()] =
          binding.escapes()
              ? binding.value().cell(frame, captures)
              : binding.value().privateCell(frame, captures);
    }
    for (Binding binding : recursive) {
      binding.value().recapture(frame[binding.slot()], frame, captures);
    }
  }
}
