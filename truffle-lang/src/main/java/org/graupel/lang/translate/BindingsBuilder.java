package org.graupel.lang.translate;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;
import org.graupel.lang.compiler.CodeReader;
import org.graupel.lang.nodes.AttrsNode;
import org.graupel.lang.nodes.ConstantNode;
import org.graupel.lang.nodes.DynamicAttrNode;
import org.graupel.lang.nodes.DynamicAttrsNode;
import org.graupel.lang.nodes.LargeAttrsNode;
import org.graupel.lang.nodes.OverridesNode;
import org.graupel.lang.nodes.ScopeNode;
import org.graupel.lang.nodes.ThunkFactory;
import org.graupel.lang.runtime.ExprNode;
import org.graupel.lang.source.Position;
import org.graupel.lang.value.NixAttrs;
import org.graupel.lang.value.Shape;
import org.graupel.lang.value.Symbol;
import org.graupel.lang.value.WellKnownSymbols;

/** Makes the nodes of {@code let} and of set literals. */
final class BindingsBuilder {
  private static final int MAX_CHAINED_NAMES = 8;
  private static final ScopeNode.Binding[] NO_BINDINGS = {};

  /** An attribute with a fixed name, and the offset of its operand. */
  private record Definition(Symbol name, Position position, int operand)
      implements Comparable<Definition> {
    @Override
    public int compareTo(Definition other) {
      return name.compareTo(other.name);
    }
  }

  private final NodeBuilder nodes;
  private final OperandReader operands;
  private final CodeReader in;

  BindingsBuilder(NodeBuilder nodes, OperandReader operands) {
    this.nodes = nodes;
    this.operands = operands;
    this.in = operands.in;
  }

  ExprNode scope() {
    int firstSlot = in.number();
    ScopeNode.Binding[] bindings = new ScopeNode.Binding[in.number()];
    boolean[] bound = new boolean[bindings.length];
    IntPredicate unbound = slot -> slot >= firstSlot && !bound[slot - firstSlot];
    List<ScopeNode.Binding> recursive = new ArrayList<>();
    for (int i = 0; i < bindings.length; i++) {
      int slot = in.number();
      boolean escapes = in.flag();
      bindings[i] = new ScopeNode.Binding(slot, operands.operand(), escapes);
      if (bindings[i].value().capturesSlot(unbound)) {
        recursive.add(bindings[i]);
      }
      bound[slot - firstSlot] = true;
    }
    return new ScopeNode(bindings, recursive.toArray(NO_BINDINGS), nodes.expression());
  }

  ExprNode set() {
    boolean overridable = in.flag();
    Definition[] definitions = new Definition[in.number()];
    for (int i = 0; i < definitions.length; i++) {
      definitions[i] = new Definition(in.name(), in.position(), in.offset());
      in.skipOperand();
    }
    int end = in.offset();
    Arrays.sort(definitions);
    ExprNode fixed =
        definitions.length == 0
            ? new ConstantNode(NixAttrs.EMPTY)
            : fixed(definitions, overridable);
    in.seek(end);
    return addComputed(fixed);
  }

  private ExprNode fixed(Definition[] sorted, boolean overridable) {
    Symbol[] names = new Symbol[sorted.length];
    Position[] positions = new Position[sorted.length];
    int[] offsets = new int[sorted.length];
    for (int i = 0; i < sorted.length; i++) {
      names[i] = sorted[i].name();
      positions[i] = sorted[i].position();
      offsets[i] = sorted[i].operand();
    }
    Shape shape = Shape.ofLiteral(names, positions);
    OperandReader reader = operands;
    if (sorted.length >= NixAttrs.LAZY_SIZE && !overridable) {
      return new LargeAttrsNode(shape, slot -> reader.operandAt(offsets[slot]));
    }
    ThunkFactory[] values = new ThunkFactory[sorted.length];
    for (int i = 0; i < values.length; i++) {
      in.seek(offsets[i]);
      values[i] = operands.operand();
    }
    ExprNode node = new AttrsNode(shape, values);
    return overridable
        ? new OverridesNode(
            positions[shape.slotOf(WellKnownSymbols.OVERRIDES)],
            node,
            Arrays.stream(values).mapToInt(ThunkFactory::localSlot).toArray())
        : node;
  }

  private ExprNode addComputed(ExprNode fixed) {
    int count = in.number();
    if (count > MAX_CHAINED_NAMES) {
      List<DynamicAttrsNode.Definition> all = new ArrayList<>();
      for (int i = 0; i < count; i++) {
        all.add(
            new DynamicAttrsNode.Definition(in.position(), nodes.expression(), operands.operand()));
      }
      return new DynamicAttrsNode(fixed, all);
    }
    ExprNode node = fixed;
    for (int i = 0; i < count; i++) {
      node = new DynamicAttrNode(in.position(), node, nodes.expression(), operands.operand());
    }
    return node;
  }
}
