package org.graupel.lang.translate;

import java.util.List;
import org.graupel.lang.syntax.Expr;
import org.jspecify.annotations.Nullable;

/** Finds the argument that a function forces before it does anything else. */
final class StrictnessAnalysis {
  private StrictnessAnalysis() {}

  /** Its index in the chain, or -1. */
  static int firstForced(List<Expr.Function> chain) {
    Expr.Function last = chain.getLast();
    if (last.pattern() != null) {
      return chain.size() - 1;
    }
    Expr first = last.body();
    while (first != null && !(first instanceof Expr.Var)) {
      first = firstOperand(first);
    }
    for (int i = 0; i < chain.size(); i++) {
      if (first instanceof Expr.Var var && var.binding() == chain.get(i).argument()) {
        return i;
      }
    }
    return -1;
  }

  /** The part of the expression that is evaluated first, or null. */
  private static @Nullable Expr firstOperand(Expr expr) {
    if (expr instanceof Expr.If conditional) {
      return conditional.condition();
    } else if (expr instanceof Expr.Select select) {
      return select.set();
    } else if (expr instanceof Expr.Binary binary) {
      return binary.operator() == Expr.Operator.UPDATE ? binary.right() : binary.left();
    } else if (expr instanceof Expr.Let let) {
      return let.body();
    } else if (expr instanceof Expr.HasAttr test) {
      return test.set();
    } else if (expr instanceof Expr.Not not) {
      return not.operand();
    } else if (expr instanceof Expr.Assert assertion) {
      return assertion.condition();
    } else if (expr instanceof Expr.Call call) {
      if (call.arithmetic() == null) {
        return call.function();
      }
      return call.arguments().get(call.arguments().getFirst() instanceof Expr.Literal ? 1 : 0);
    }
    return null;
  }
}
