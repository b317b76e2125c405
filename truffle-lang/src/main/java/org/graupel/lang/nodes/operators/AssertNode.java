package org.graupel.lang.nodes.operators;

import com.oracle.truffle.api.CompilerDirectives.TruffleBoundary;
import java.util.function.Function;
import org.graupel.lang.nodes.PositionedNode;
import org.graupel.lang.runtime.Captures;
import org.graupel.lang.runtime.ExprNode;
import org.graupel.lang.source.NixError;
import org.graupel.lang.source.Position;
import org.graupel.lang.syntax.Expr;
import org.graupel.lang.syntax.ExprPrinter;

/** {@code assert …; …}. */
public final class AssertNode extends PositionedNode {
  private final Function<Position, Expr> conditions;
  @Child private ExprNode condition;
  @Child private ExprNode body;

  /** {@code conditions} finds the syntax of an assertion's condition, for the message. */
  public AssertNode(
      Position position, Function<Position, Expr> conditions, ExprNode condition, ExprNode body) {
    super(position);
    this.conditions = conditions;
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
                NixError.Kind.ASSERTION,
                "assertion '" + ExprPrinter.show(conditions.apply(position)) + "' failed")
            .at(position);
    if (condition instanceof EqualNode equality) {
      equality.explain(error, frame, captures);
    }
    return error;
  }
}
