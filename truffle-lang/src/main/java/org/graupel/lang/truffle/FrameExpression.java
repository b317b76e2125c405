package org.graupel.lang.truffle;

import com.oracle.truffle.api.CompilerDirectives.TruffleBoundary;
import com.oracle.truffle.api.TruffleLanguage;
import com.oracle.truffle.api.frame.VirtualFrame;
import com.oracle.truffle.api.nodes.ExecutableNode;
import org.graupel.lang.eval.EvalState;
import org.graupel.lang.inspect.InspectedRoot;
import org.graupel.lang.runtime.DebugFrame;
import org.graupel.lang.runtime.EvalThread;
import org.graupel.lang.runtime.Values;
import org.graupel.lang.source.NixError;
import org.graupel.lang.value.NixAttrs;
import org.jspecify.annotations.Nullable;

/** An expression that a tool evaluates in a frame: a watch, or the condition of a breakpoint. */
final class FrameExpression extends ExecutableNode {
  private final String text;

  FrameExpression(TruffleLanguage<?> language, String text) {
    super(language);
    this.text = text;
  }

  @Override
  public Object execute(VirtualFrame frame) {
    return evaluate(InspectedRoot.activationOf(frame));
  }

  @TruffleBoundary
  private Object evaluate(@Nullable DebugFrame frame) {
    if (frame == null) {
      throw new PolyglotError(NixError.evaluation("no Nix code is running in this frame"));
    }
    EvalThread thread = EvalThread.current();
    long mark = thread.mark();
    try {
      return InspectedRoot.toolValue(
          frame, Values.force(EvalState.current().loader().textIn(frame, text, NixAttrs.EMPTY)));
    } catch (NixError e) {
      thread.unwindTo(mark);
      throw PolyglotError.of(e);
    }
  }
}
