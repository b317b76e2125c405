package org.graupel.lang.compiler;

import java.util.List;
import org.graupel.lang.syntax.AttrBindings;
import org.graupel.lang.syntax.Expr;
import org.graupel.lang.value.Symbol;
import org.graupel.lang.value.WellKnownSymbols;
import org.jspecify.annotations.Nullable;

/** Finds the argument that a function forces before it does anything else. */
final class StrictnessAnalysis {
  /** The search gives up after so many steps, so that nested functions do not make it quadratic. */
  private static final int MAX_STEPS = 64;

  private StrictnessAnalysis() {}

  /** Its index in the chain, or -1. The compiler must stand at the start of the body. */
  static int firstForced(List<Expr.Function> chain, Compiler compiler) {
    if (chain.getLast().pattern() != null) {
      return chain.size() - 1;
    }
    Symbol name = firstForced(chain.getLast().body(), compiler, MAX_STEPS);
    for (int i = chain.size() - 1; name != null && i >= 0; i--) {
      if (chain.get(i).parameter() == name) {
        return i;
      }
    }
    return -1;
  }

  /** The free variable that the expression evaluates first, or null. */
  private static @Nullable Symbol firstForced(Expr expr, Compiler compiler, int steps) {
    if (expr instanceof Expr.Var var) {
      return var.name();
    }
    Expr first = steps == 0 ? null : firstOperand(expr, compiler);
    Symbol name = first == null ? null : firstForced(first, compiler, steps - 1);
    return name != null && expr instanceof Expr.Let let && shadows(let.definitions(), name)
        ? null
        : name;
  }

  /** Whether the bindings hide the variable, or an operator on the way to it. */
  private static boolean shadows(AttrBindings definitions, Symbol name) {
    return definitions.find(name) != null
        || definitions.find(WellKnownSymbols.SUB) != null
        || definitions.find(WellKnownSymbols.MUL) != null
        || definitions.find(WellKnownSymbols.DIV) != null
        || definitions.find(WellKnownSymbols.LESS_THAN) != null;
  }

  /** The part of the expression that is evaluated first, or null. */
  private static @Nullable Expr firstOperand(Expr expr, Compiler compiler) {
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
      if (compiler.arithmetic(call) == Opcode.CALL) {
        return call.function();
      }
      return call.arguments().get(call.arguments().getFirst() instanceof Expr.Literal ? 1 : 0);
    }
    return null;
  }
}
