package org.graupel.lang.nodes;

import com.oracle.truffle.api.CompilerDirectives.CompilationFinal;
import com.oracle.truffle.api.profiles.CountingConditionProfile;
import org.graupel.lang.runtime.Captures;
import org.graupel.lang.runtime.ExprNode;
import org.graupel.lang.source.Position;
import org.jspecify.annotations.Nullable;

/** {@code if … then … else …}. */
public final class IfNode extends PositionedNode {
  @Child private ExprNode condition;
  @Child private ExprNode then;
  @Child private ExprNode otherwise;
  @CompilationFinal private @Nullable CountingConditionProfile profile;

  public IfNode(Position position, ExprNode condition, ExprNode then, ExprNode otherwise) {
    super(position);
    this.condition = condition;
    this.then = then;
    this.otherwise = otherwise;
  }

  @Override
  protected void warm() {
    profile = CountingConditionProfile.create();
  }

  @Override
  public Object eval(Object[] frame, Captures captures) {
    boolean holds = truth(condition.eval(frame, captures), "the condition of an 'if'");
    return (profile == null ? holds : profile.profile(holds))
        ? then.eval(frame, captures)
        : otherwise.eval(frame, captures);
  }
}
