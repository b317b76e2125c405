package org.graupel.lang.nodes.operators;

import com.oracle.truffle.api.CompilerDirectives.TruffleBoundary;
import org.graupel.lang.nodes.PositionedNode;
import org.graupel.lang.runtime.ExprNode;
import org.graupel.lang.source.NixError;
import org.graupel.lang.source.Position;
import org.graupel.lang.syntax.Expr;
import org.graupel.lang.syntax.ExprPrinter;

/** {@code assert …; …}. */
public final class AssertNode extends PositionedNode {
  private final Expr source;
  @Child private ExprNode condition;
  @Child private ExprNode body;

  public AssertNode(Position position, Expr source, ExprNode condition, ExprNode body) {
    super(position);
    this.source = source;
    this.condition = condition;
    this.body = body;
  }

  @Override
  public Object eval(Object[] env) {
    if (!truth(condition.eval(env), "the condition of an 'assert'")) {
      throw failure(env);
    }
    return body.eval(env);
  }

  @TruffleBoundary
  private NixError failure(Object[] env) {
    NixError error =
        new NixError(NixError.Kind.ASSERTION, "assertion '" + ExprPrinter.show(source) + "' failed")
            .at(position);
    if (condition instanceof EqualNode equality) {
      equality.explain(error, env);
    }
    return error;
  }
}
