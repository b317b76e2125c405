package org.graupel.lang.translate;

import java.util.Objects;
import org.graupel.lang.compiler.CodeReader;
import org.graupel.lang.compiler.Opcode;
import org.graupel.lang.compiler.UnitHeader;
import org.graupel.lang.inspect.ProbedNode;
import org.graupel.lang.nodes.AttrLookupNode;
import org.graupel.lang.nodes.CallNode;
import org.graupel.lang.nodes.ConstantNode;
import org.graupel.lang.nodes.CurrentPositionNode;
import org.graupel.lang.nodes.FormalsNode;
import org.graupel.lang.nodes.FrameNode;
import org.graupel.lang.nodes.HasAttrNode;
import org.graupel.lang.nodes.IfNode;
import org.graupel.lang.nodes.ListNode;
import org.graupel.lang.nodes.SelectNode;
import org.graupel.lang.nodes.ThunkFactory;
import org.graupel.lang.nodes.VariableNode;
import org.graupel.lang.nodes.WithNode;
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
import org.graupel.lang.runtime.ExprNode;
import org.graupel.lang.source.Position;
import org.graupel.lang.syntax.Expr;
import org.graupel.lang.syntax.Signature;
import org.graupel.lang.value.Symbol;

/** Makes the nodes of one unit. The functions and thunks within get theirs when they first run. */
final class NodeBuilder {

  private final OperandReader operands;
  private final CodeReader in;

  NodeBuilder(OperandReader operands) {
    this.operands = operands;
    this.in = operands.in;
  }

  /** The nodes of a whole unit. */
  ExprNode unit(boolean asThunk) {
    UnitHeader header = in.header();
    if (asThunk && header.arity() > 0) {
      return operands.function(operands.unit);
    }
    ExprNode body = asThunk ? expression() : functionBody();
    int newSize = asThunk ? header.frameSize() : 0;
    return newSize > 0 || header.linked()
        ? new FrameNode(newSize, header.linked() ? header.frameSize() - 1 : -1, body)
        : body;
  }

  private ExprNode functionBody() {
    int argument = in.header().arity() - 1;
    Signature signature = LoadedSource.readSignature(in, argument);
    Signature.Pattern pattern = signature.pattern();
    if (pattern == null) {
      return expression();
    }
    FormalsNode.Formal[] formals = new FormalsNode.Formal[pattern.formals().size()];
    for (int i = 0; i < formals.length; i++) {
      Signature.Formal formal = pattern.formals().get(i);
      ThunkFactory fallback = formal.hasDefault() ? operands.operand() : null;
      int own = argument + 1 + i;
      formals[i] =
          new FormalsNode.Formal(
              formal.name(),
              fallback,
              fallback != null && fallback.capturesSlot(slot -> slot >= own));
    }
    return new FormalsNode(
        signature.position(),
        signature.name(),
        argument,
        formals,
        pattern.ellipsis(),
        expression());
  }

  /** The parts of an instruction are read in the order in which Java evaluates arguments. */
  ExprNode expression() {
    int opcode = in.number();
    return switch (opcode) {
      case Opcode.FLAT_VARIABLE, Opcode.LINKED_VARIABLE ->
          new VariableNode(in.position(), operands.access(opcode));
      case Opcode.WITH_VARIABLE ->
          new WithVariableNode(in.position(), in.name(), operands.variable());
      case Opcode.SELECT ->
          SelectNode.of(in.position(), expression(), path(), in.flag() ? expression() : null);
      case Opcode.HAS_ATTR -> new HasAttrNode(in.position(), expression(), path());
      case Opcode.CALL ->
          new CallNode(in.position(), expression(), operands.operands(), operands.unit);
      case Opcode.FUNCTION -> operands.function(in.number());
      case Opcode.LIST -> new ListNode(operands.operands());
      case Opcode.ATTRS -> new BindingsBuilder(this, operands).set();
      case Opcode.SCOPE -> new BindingsBuilder(this, operands).scope();
      case Opcode.WITH ->
          new WithNode(
              in.position(),
              in.number(),
              operands.operand(),
              in.flag() ? operands.variable() : WithNode.OUTERMOST,
              expression());
      case Opcode.IF -> new IfNode(in.position(), expression(), expression(), expression());
      case Opcode.ASSERT -> new AssertNode(in.position(), in.string(), expression(), expression());
      case Opcode.NOT -> new NotNode(in.position(), expression());
      case Opcode.BINARY -> binary(in.position(), Opcode.OPERATORS.get(in.number()));
      case Opcode.CONCAT -> new ConcatNode(in.position(), expressions());
      case Opcode.SUBTRACT -> arithmetic(Arithmetic.SUBTRACT);
      case Opcode.MULTIPLY -> arithmetic(Arithmetic.MULTIPLY);
      case Opcode.DIVIDE -> arithmetic(Arithmetic.DIVIDE);
      case Opcode.LESS -> new LessNode(in.position(), expression(), expression());
      case Opcode.INTERPOLATION -> interpolation(in.position(), in.flag());
      case Opcode.PROBE ->
          new ProbedNode(
              Objects.requireNonNull(operands.source.image.debugInfo()).probes().get(in.number()),
              expression());
      case Opcode.CURRENT_POSITION -> new CurrentPositionNode(in.position());
      default -> new ConstantNode(operands.constant(opcode));
    };
  }

  private ExprNode[] expressions() {
    ExprNode[] nodes = new ExprNode[in.number()];
    for (int i = 0; i < nodes.length; i++) {
      nodes[i] = expression();
    }
    return nodes;
  }

  private AttrLookupNode[] path() {
    AttrLookupNode[] steps = new AttrLookupNode[in.number()];
    for (int i = 0; i < steps.length; i++) {
      Symbol fixed = in.optionalName();
      steps[i] = new AttrLookupNode(fixed, fixed == null ? expression() : null);
    }
    return steps;
  }

  private ExprNode arithmetic(Arithmetic operation) {
    return new ArithmeticNode(in.position(), operation, expression(), expression());
  }

  private ExprNode binary(Position at, Expr.Operator operator) {
    ExprNode left = expression();
    ExprNode right = expression();
    return switch (operator) {
      case EQUAL, NOT_EQUAL -> new EqualNode(at, operator == Expr.Operator.NOT_EQUAL, left, right);
      case AND, OR, IMPLIES -> new LogicNode(at, operator, left, right);
      case UPDATE -> new UpdateNode(at, left, right);
      case PLUS -> new PlusNode(at, left, right);
      case CONCAT -> new ConcatNode(at, new ExprNode[] {left, right});
    };
  }

  private ExprNode interpolation(Position position, boolean isPath) {
    ExprNode[] parts = new ExprNode[in.number()];
    Position[] places = new Position[parts.length];
    for (int i = 0; i < parts.length; i++) {
      int offset = in.sourceOffset();
      places[i] = offset == position.offset() ? position : in.position(offset);
      parts[i] = expression();
    }
    return new InterpolationNode(position, isPath, parts, places);
  }
}
