package org.graupel.lang.inspect;

import com.oracle.truffle.api.instrumentation.InstrumentableNode;
import java.util.Objects;
import org.graupel.lang.compiler.DebugInfo;
import org.graupel.lang.runtime.Captures;
import org.graupel.lang.runtime.DebugState;
import org.graupel.lang.runtime.EvalThread;
import org.graupel.lang.runtime.ExprNode;
import org.graupel.lang.source.NixError;

/** An expression that tools observe. It joins our frames to the Truffle frame that they need. */
public final class ProbedNode extends ExprNode {
  @Child private ProbeSite site;

  public ProbedNode(DebugInfo.Probe probe, ExprNode expression) {
    this.site = new ProbeSite.Of(probe, expression);
  }

  @Override
  public Object eval(Object[] frame, Captures captures) {
    DebugState state = EvalThread.current().beginDebugging();
    Activation activation = (Activation) Objects.requireNonNull(state.innermost);
    ProbeSite outer = activation.site;
    ProbeSite own =
        site instanceof InstrumentableNode.WrapperNode wrapper
            ? (ProbeSite) wrapper.getDelegateNode()
            : site;
    activation.site = own;
    activation.frame = frame;
    try {
      if (own.probe().roles().contains(DebugInfo.Role.STATEMENT)) {
        state.atStatement();
      }
      return site.execute(activation.truffleFrame);
    } catch (NixError e) {
      // An argument that does not fit a pattern is the caller's fault, so the caller reports it.
      if (outer != null) {
        state.atError(e);
      }
      throw e;
    } finally {
      activation.site = outer;
    }
  }
}
