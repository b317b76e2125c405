package org.graupel.lang.inspect;

import com.oracle.truffle.api.CompilerDirectives.TruffleBoundary;
import com.oracle.truffle.api.debug.DebuggerTags;
import com.oracle.truffle.api.frame.Frame;
import com.oracle.truffle.api.frame.VirtualFrame;
import com.oracle.truffle.api.instrumentation.GenerateWrapper;
import com.oracle.truffle.api.instrumentation.InstrumentableNode;
import com.oracle.truffle.api.instrumentation.ProbeNode;
import com.oracle.truffle.api.instrumentation.StandardTags;
import com.oracle.truffle.api.instrumentation.Tag;
import com.oracle.truffle.api.interop.NodeLibrary;
import com.oracle.truffle.api.interop.UnsupportedMessageException;
import com.oracle.truffle.api.library.ExportLibrary;
import com.oracle.truffle.api.library.ExportMessage;
import com.oracle.truffle.api.nodes.Node;
import com.oracle.truffle.api.source.SourceSection;
import java.util.Map;
import org.graupel.lang.compiler.DebugInfo;
import org.graupel.lang.runtime.ExprNode;
import org.jspecify.annotations.Nullable;

/** Where Truffle's instruments attach. */
@GenerateWrapper
@ExportLibrary(NodeLibrary.class)
abstract class ProbeSite extends Node implements InstrumentableNode {
  private static final Map<Class<? extends Tag>, DebugInfo.Role> ROLES =
      Map.of(
          StandardTags.RootTag.class, DebugInfo.Role.ROOT,
          StandardTags.RootBodyTag.class, DebugInfo.Role.ROOT,
          StandardTags.StatementTag.class, DebugInfo.Role.STATEMENT,
          StandardTags.CallTag.class, DebugInfo.Role.CALL,
          StandardTags.ExpressionTag.class, DebugInfo.Role.EXPRESSION,
          DebuggerTags.AlwaysHalt.class, DebugInfo.Role.BREAK);

  abstract Object execute(VirtualFrame frame);

  abstract DebugInfo.Probe probe();

  @Override
  public boolean isInstrumentable() {
    return true;
  }

  @Override
  public WrapperNode createWrapper(ProbeNode probe) {
    return new ProbeSiteWrapper(this, probe);
  }

  @Override
  public boolean hasTag(Class<? extends Tag> tag) {
    DebugInfo.Role role = ROLES.get(tag);
    return role != null && probe().roles().contains(role);
  }

  @Override
  public SourceSection getSourceSection() {
    return ((InspectedRoot) getRootNode()).section(probe().span());
  }

  @GenerateWrapper.OutgoingConverter
  @TruffleBoundary
  final Object toTool(Object value) {
    return ((InspectedRoot) getRootNode()).values.of(value);
  }

  @ExportMessage
  final boolean hasScope(@Nullable Frame frame) {
    return InspectedRoot.activationOf(frame) != null;
  }

  @ExportMessage
  final Object getScope(@Nullable Frame frame, boolean nodeEnter)
      throws UnsupportedMessageException {
    if (InspectedRoot.activationOf(frame) instanceof Activation activation) {
      return ToolScope.of(activation);
    }
    throw UnsupportedMessageException.create();
  }

  static final class Of extends ProbeSite {
    private final DebugInfo.Probe probe;
    @Child private ExprNode expression;

    Of(DebugInfo.Probe probe, ExprNode expression) {
      this.probe = probe;
      this.expression = expression;
    }

    @Override
    Object execute(VirtualFrame frame) {
      Activation activation = (Activation) frame.getObject(0);
      return expression.eval(activation.frame, activation.captures);
    }

    @Override
    DebugInfo.Probe probe() {
      return probe;
    }
  }
}
