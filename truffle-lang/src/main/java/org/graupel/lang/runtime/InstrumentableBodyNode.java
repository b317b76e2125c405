package org.graupel.lang.runtime;

import com.oracle.truffle.api.CompilerDirectives.TruffleBoundary;
import com.oracle.truffle.api.frame.VirtualFrame;
import com.oracle.truffle.api.instrumentation.GenerateWrapper;
import com.oracle.truffle.api.instrumentation.InstrumentableNode;
import com.oracle.truffle.api.instrumentation.ProbeNode;
import com.oracle.truffle.api.instrumentation.StandardTags;
import com.oracle.truffle.api.instrumentation.Tag;
import com.oracle.truffle.api.nodes.ExplodeLoop;
import com.oracle.truffle.api.nodes.Node;
import com.oracle.truffle.api.source.SourceSection;
import org.jspecify.annotations.Nullable;

/** Where tools attach: they see each run of a function's or a thunk's body. */
@GenerateWrapper
abstract class InstrumentableBodyNode extends Node implements InstrumentableNode {
  abstract Object execute(VirtualFrame frame);

  @Override
  public boolean isInstrumentable() {
    return true;
  }

  @Override
  public WrapperNode createWrapper(ProbeNode probe) {
    return new InstrumentableBodyNodeWrapper(this, probe);
  }

  @Override
  public boolean hasTag(Class<? extends Tag> tag) {
    return tag == StandardTags.RootTag.class
        || tag == StandardTags.RootBodyTag.class
        || tag == StandardTags.StatementTag.class;
  }

  @Override
  public SourceSection getSourceSection() {
    return getRootNode().getSourceSection();
  }

  /** Tools may only be shown interop values. */
  @GenerateWrapper.OutgoingConverter
  @TruffleBoundary
  final Object toTool(Object value) {
    return value instanceof Long || value instanceof Double || value instanceof Boolean
        ? value
        : ValuePrinter.brief(value);
  }

  static final class OfBody extends InstrumentableBodyNode {
    private final @Nullable FunctionTemplate function;
    @Child private ExprNode body;

    OfBody(@Nullable FunctionTemplate function, ExprNode body) {
      this.function = function;
      this.body = body;
    }

    @Override
    @ExplodeLoop
    Object execute(VirtualFrame truffleFrame) {
      Object[] arguments = truffleFrame.getArguments();
      if (function == null) {
        return body.eval(CodeUnit.NO_FRAME, (Thunk) arguments[0]);
      }
      // Made here and not by the caller, so that the compiler can keep it in registers.
      Object[] frame = function.newFrame();
      for (int i = 0; i < function.arity(); i++) {
        frame[i] = arguments[i + 1];
      }
      return body.eval(frame, (Closure) arguments[0]);
    }
  }
}
