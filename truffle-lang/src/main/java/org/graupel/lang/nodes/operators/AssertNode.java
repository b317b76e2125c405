package org.graupel.lang.nodes.operators;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.oracle.truffle.api.CompilerDirectives.TruffleBoundary;
import org.graupel.lang.nodes.PositionedNode;
import org.graupel.lang.runtime.Captures;
import org.graupel.lang.runtime.ExprNode;
import org.graupel.lang.source.NixError;
import org.graupel.lang.source.Position;

/** {@code assert …; …}. */
public final class AssertNode extends PositionedNode {
  private final byte[] printed;
  @Child private ExprNode condition;
  @Child private ExprNode body;

  /** {@code printed} is the condition as the message shows it. */
  public AssertNode(Position position, byte[] printed, ExprNode condition, ExprNode body) {
    super(position);
    this.printed = printed;
    this.condition = condition;
    this.body = body;
  }

  @Override
  public Object eval(Object[] frame, Captures captures) {
    if (!truth(condition.eval(frame, captures), "the condition of an 'assert'")) {
      throw failure(frame, captures);
    }
    return body.eval(frame, captures);
  }

  @TruffleBoundary
  private NixError failure(Object[] frame, Captures captures) {
    NixError error =
        new NixError(
                NixError.Kind.ASSERTION, "assertion '" + new String(printed, UTF_8) + "' failed")
            .at(position);
    if (condition instanceof EqualNode equality) {
      equality.explain(error, frame, captures);
    }
    return error;
  }
}
