package org.graupel.lang.translate;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.graupel.lang.nodes.AttrLookupNode;
import org.graupel.lang.nodes.CallNode;
import org.graupel.lang.nodes.ConstantNode;
import org.graupel.lang.nodes.CurrentPositionNode;
import org.graupel.lang.nodes.FormalsNode;
import org.graupel.lang.nodes.FunctionNode;
import org.graupel.lang.nodes.HasAttrNode;
import org.graupel.lang.nodes.IfNode;
import org.graupel.lang.nodes.ListNode;
import org.graupel.lang.nodes.ScopeNode;
import org.graupel.lang.nodes.SelectNode;
import org.graupel.lang.nodes.ThunkFactory;
import org.graupel.lang.nodes.VariableNode;
import org.graupel.lang.nodes.WithVariableNode;
import org.graupel.lang.nodes.operators.ArithmeticNode;
import org.graupel.lang.nodes.operators.AssertNode;
import org.graupel.lang.nodes.operators.ConcatNode;
import org.graupel.lang.nodes.operators.EqualNode;
import org.graupel.lang.nodes.operators.InterpolationNode;
import org.graupel.lang.nodes.operators.LessNode;
import org.graupel.lang.nodes.operators.LogicNode;
import org.graupel.lang.nodes.operators.NotNode;
import org.graupel.lang.nodes.operators.PlusNode;
import org.graupel.lang.nodes.operators.UpdateNode;
import org.graupel.lang.runtime.Arithmetic;
import org.graupel.lang.runtime.CodeUnit;
import org.graupel.lang.runtime.ExprNode;
import org.graupel.lang.runtime.FunctionTemplate;
import org.graupel.lang.source.Position;
import org.graupel.lang.syntax.Expr;
import org.graupel.lang.syntax.VariableRef;
import org.graupel.lang.value.NixList;
import org.graupel.lang.value.Symbol;
import org.graupel.lang.value.WellKnownSymbols;
import org.jspecify.annotations.Nullable;

/** Makes the nodes of one body. The functions and thunks within get theirs when they first run. */
public final class NodeBuilder {
  private NodeBuilder() {}

  /** The code that evaluates a resolved expression. */
  public static CodeUnit body(Expr expr) {
    return CodeUnit.ofThunk(new ThunkRecipe(expr, null));
  }

  private record ThunkRecipe(Expr expr, @Nullable FunctionTemplate lambda)
      implements CodeUnit.Recipe {
    @Override
    public ExprNode build() {
      return lambda != null ? new FunctionNode(lambda) : node(expr);
    }

    @Override
    public Position position() {
      return expr.position();
    }

    @Override
    public String name() {
      return "«thunk»";
    }
  }

  private record FunctionRecipe(Expr.Function last) implements CodeUnit.Recipe {
    @Override
    public ExprNode build() {
      Expr.Pattern pattern = last.pattern();
      if (pattern == null) {
        return node(last.body());
      }
      FormalsNode.Formal[] formals = new FormalsNode.Formal[pattern.formals().size()];
      for (int i = 0; i < formals.length; i++) {
        Expr.Formal formal = pattern.formals().get(i);
        Expr fallback = formal.fallback();
        formals[i] =
            new FormalsNode.Formal(
                formal.name(), formal.slot().index(), fallback == null ? null : operand(fallback));
      }
      return new FormalsNode(
          position(),
          name(),
          last.argument().index(),
          formals,
          pattern.ellipsis(),
          node(last.body()));
    }

    @Override
    public Position position() {
      return last.position();
    }

    @Override
    public String name() {
      return Objects.toString(last.name(), "anonymous lambda");
    }
  }

  static ExprNode node(Expr expr) {
    Position at = expr.position();
    // A chain of tests, in the order of frequency: a pattern switch is slow until it is compiled.
    if (expr instanceof Expr.Var var) {
      return variable(var);
    } else if (expr instanceof Expr.Select select) {
      return select(select);
    } else if (expr instanceof Expr.Call call) {
      return call(call);
    } else if (expr instanceof Expr.Literal literal) {
      return new ConstantNode(literal.value());
    } else if (expr instanceof Expr.Attrs set) {
      return AttrBindingsTranslator.set(set);
    } else if (expr instanceof Expr.ListOf list) {
      return list.elements().isEmpty()
          ? new ConstantNode(NixList.EMPTY)
          : new ListNode(operands(list.elements()));
    } else if (expr instanceof Expr.Binary binary) {
      return binary(binary);
    } else if (expr instanceof Expr.Interpolation string) {
      return interpolation(string);
    } else if (expr instanceof Expr.Function function) {
      return new FunctionNode(lambda(function));
    } else if (expr instanceof Expr.If choice) {
      return new IfNode(
          at, node(choice.condition()), node(choice.then()), node(choice.otherwise()));
    } else if (expr instanceof Expr.Let let) {
      return AttrBindingsTranslator.let(let);
    } else if (expr instanceof Expr.Not not) {
      return new NotNode(at, node(not.operand()));
    } else if (expr instanceof Expr.HasAttr test) {
      return new HasAttrNode(at, node(test.set()), keys(test.path()));
    } else if (expr instanceof Expr.With with) {
      ScopeNode.Variable set =
          new ScopeNode.Variable(with.slot().index(), operand(with.set()), true);
      return new ScopeNode(
          with.scope().environmentSize(), new ScopeNode.Variable[] {set}, node(with.body()));
    } else if (expr instanceof Expr.Assert assertion) {
      return new AssertNode(
          at, assertion.condition(), node(assertion.condition()), node(assertion.body()));
    }
    return new CurrentPositionNode(at);
  }

  /**
   * What makes the expression's cell. Like Nix, it needs no thunk for a constant or a bound
   * variable.
   */
  static ThunkFactory operand(Expr expr) {
    if (expr instanceof Expr.Literal literal) {
      return ThunkFactory.constant(literal.value());
    } else if (expr instanceof Expr.Var var
        && var.binding() instanceof VariableRef.Constant(Object value)) {
      return ThunkFactory.constant(value);
    } else if (expr instanceof Expr.Var var
        && var.binding() instanceof VariableRef.Slot slot
        && !var.isForward()) {
      return ThunkFactory.variable(var.hopsTo(slot), slot.index());
    } else if (expr instanceof Expr.ListOf list && list.elements().isEmpty()) {
      return ThunkFactory.constant(NixList.EMPTY);
    }
    return thunk(expr);
  }

  static ThunkFactory thunk(Expr expr) {
    FunctionTemplate lambda = expr instanceof Expr.Function function ? lambda(function) : null;
    return ThunkFactory.thunk(CodeUnit.ofThunk(new ThunkRecipe(expr, lambda)), lambda, step(expr));
  }

  private static ThunkFactory.@Nullable Step step(Expr expr) {
    if (expr instanceof Expr.Binary sum && sum.operator() == Expr.Operator.PLUS) {
      return step(sum.left(), sum.right(), 1);
    } else if (expr instanceof Expr.Call call && call.arithmetic() == WellKnownSymbols.SUB) {
      return step(call.arguments().get(0), call.arguments().get(1), -1);
    }
    return null;
  }

  private static ThunkFactory.@Nullable Step step(Expr base, Expr amount, int sign) {
    return base instanceof Expr.Var var
            && var.binding() instanceof VariableRef.Slot slot
            && amount instanceof Expr.Literal literal
            && literal.value() instanceof Long number
        ? new ThunkFactory.Step(var.hopsTo(slot), slot.index(), sign * number)
        : null;
  }

  private static ThunkFactory[] operands(List<Expr> exprs) {
    ThunkFactory[] operands = new ThunkFactory[exprs.size()];
    for (int i = 0; i < operands.length; i++) {
      operands[i] = operand(exprs.get(i));
    }
    return operands;
  }

  /** The code of a resolved function. */
  public static FunctionTemplate lambda(Expr.Function head) {
    List<Expr.Function> chain = head.chain();
    return new FunctionTemplate(
        chain,
        StrictnessAnalysis.firstForced(chain),
        CodeUnit.ofFunction(new FunctionRecipe(chain.getLast())));
  }

  private static ExprNode variable(Expr.Var var) {
    if (var.binding() instanceof VariableRef.Slot slot) {
      return new VariableNode(var.position(), var.hopsTo(slot), slot.index());
    } else if (var.binding() instanceof VariableRef.Constant(Object value)) {
      return new ConstantNode(value);
    }
    List<WithVariableNode.Candidate> candidates = new ArrayList<>();
    for (VariableRef.Dynamic with = (VariableRef.Dynamic) var.binding();
        with != null;
        with = with.outer()) {
      candidates.add(
          new WithVariableNode.Candidate(
              var.hopsTo(with.set()), with.set().index(), with.position()));
    }
    return new WithVariableNode(
        var.position(), var.name(), candidates.toArray(new WithVariableNode.Candidate[0]));
  }

  private static ExprNode select(Expr.Select select) {
    Object member = select.constant();
    if (member != null) {
      return new ConstantNode(member);
    }
    Expr fallback = select.fallback();
    return new SelectNode(
        select.position(),
        node(select.set()),
        keys(select.path()),
        fallback == null ? null : node(fallback));
  }

  private static AttrLookupNode[] keys(List<Expr.AttrName> path) {
    AttrLookupNode[] keys = new AttrLookupNode[path.size()];
    for (int i = 0; i < keys.length; i++) {
      Expr computed = path.get(i).computed();
      keys[i] = new AttrLookupNode(path.get(i).fixed(), computed == null ? null : node(computed));
    }
    return keys;
  }

  private static ExprNode call(Expr.Call call) {
    Symbol operator = call.arithmetic();
    if (operator == null) {
      return new CallNode(call.position(), node(call.function()), operands(call.arguments()));
    }
    ExprNode left = node(call.arguments().get(0));
    ExprNode right = node(call.arguments().get(1));
    if (operator == WellKnownSymbols.LESS_THAN) {
      return new LessNode(call.position(), left, right);
    }
    Arithmetic operation =
        operator == WellKnownSymbols.SUB
            ? Arithmetic.SUBTRACT
            : operator == WellKnownSymbols.MUL ? Arithmetic.MULTIPLY : Arithmetic.DIVIDE;
    return new ArithmeticNode(call.position(), operation, left, right);
  }

  private static ExprNode binary(Expr.Binary binary) {
    Position at = binary.position();
    Expr.Operator operator = binary.operator();
    return switch (operator) {
      case EQUAL, NOT_EQUAL ->
          new EqualNode(
              at, operator == Expr.Operator.NOT_EQUAL, node(binary.left()), node(binary.right()));
      case AND, OR, IMPLIES ->
          new LogicNode(at, operator, node(binary.left()), node(binary.right()));
      case UPDATE -> new UpdateNode(at, node(binary.left()), node(binary.right()));
      case PLUS -> new PlusNode(at, node(binary.left()), node(binary.right()));
      case CONCAT -> concat(binary);
    };
  }

  private static ExprNode concat(Expr.Binary first) {
    List<ExprNode> operands = new ArrayList<>();
    Expr rest = first;
    while (rest instanceof Expr.Binary link && link.operator() == Expr.Operator.CONCAT) {
      operands.add(node(link.left()));
      rest = link.right();
    }
    operands.add(node(rest));
    return new ConcatNode(first.position(), operands.toArray(new ExprNode[0]));
  }

  private static ExprNode interpolation(Expr.Interpolation string) {
    ExprNode[] parts = new ExprNode[string.parts().size()];
    Position[] places = new Position[parts.length];
    for (int i = 0; i < parts.length; i++) {
      parts[i] = node(string.parts().get(i).value());
      places[i] = string.parts().get(i).position();
    }
    return new InterpolationNode(string.position(), string.isPath(), parts, places);
  }
}
