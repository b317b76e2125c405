package org.graupel.lang.nodes.operators;

import com.oracle.truffle.api.CompilerDirectives.CompilationFinal;
import com.oracle.truffle.api.profiles.CountingConditionProfile;
import org.graupel.lang.nodes.PositionedNode;
import org.graupel.lang.runtime.Captures;
import org.graupel.lang.runtime.ExprNode;
import org.graupel.lang.source.Position;
import org.graupel.lang.syntax.Expr;
import org.jspecify.annotations.Nullable;

/** {@code &&}, {@code ||} and {@code ->}. */
public final class LogicNode extends PositionedNode {
  /** The left value that settles the result, and that result. */
  private final boolean decisive;

  private final boolean settled;
  @Child private ExprNode left;
  @Child private ExprNode right;
  @CompilationFinal private @Nullable CountingConditionProfile profile;

  public LogicNode(Position position, Expr.Operator operator, ExprNode left, ExprNode right) {
    super(position);
    this.decisive = operator == Expr.Operator.OR;
    this.settled = operator != Expr.Operator.AND;
    this.left = left;
    this.right = right;
  }

  @Override
  protected void warm() {
    profile = CountingConditionProfile.create();
  }

  @Override
  public Object eval(Object[] frame, Captures captures) {
    boolean done =
        truth(left.eval(frame, captures), "the left operand of a logical operator") == decisive;
    if (profile == null ? done : profile.profile(done)) {
      return settled;
    }
    return truth(right.eval(frame, captures), "the right operand of a logical operator");
  }
}
