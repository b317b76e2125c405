package org.graupel.lang.nodes;

import java.util.ArrayList;
import java.util.List;
import org.graupel.lang.runtime.ExprNode;
import org.graupel.lang.source.Position;
import org.graupel.lang.syntax.Definitions;
import org.graupel.lang.syntax.Expr;
import org.graupel.lang.value.Names;
import org.graupel.lang.value.NixAttrs;
import org.graupel.lang.value.Shape;
import org.graupel.lang.value.Symbol;

/** Makes the nodes of {@code let} and of set literals. */
final class DefinitionsBuilder {
  private static final int MAX_CHAINED_NAMES = 8;

  private DefinitionsBuilder() {}

  static ExprNode let(Expr.Let let) {
    return bind(let.definitions(), true, false, NodeBuilder.node(let.body()));
  }

  static ExprNode set(Expr.Attrs set) {
    Definitions definitions = set.definitions();
    List<Definitions.Fixed> sorted = definitions.sorted();
    Symbol[] names = new Symbol[sorted.size()];
    Position[] positions = new Position[names.length];
    Operand[] values = new Operand[names.length];
    for (int i = 0; i < names.length; i++) {
      Definitions.Fixed definition = sorted.get(i);
      names[i] = definition.name();
      positions[i] = definition.position();
      values[i] =
          set.recursive()
              ? Operand.variable(0, definition.slot().index())
              : NodeBuilder.operand(definition.value());
    }
    ExprNode node =
        names.length == 0
            ? new ConstantNode(NixAttrs.EMPTY)
            : new AttrsNode(new Shape(names, positions), values);
    Definitions.Fixed overrides = set.recursive() ? definitions.find(Names.OVERRIDES) : null;
    if (overrides != null) {
      node =
          new OverridesNode(
              overrides.position(),
              node,
              sorted.stream().mapToInt(each -> each.slot().index()).toArray());
    }
    return bind(
        definitions, set.recursive(), overrides != null, addComputed(definitions.computed(), node));
  }

  private static ExprNode addComputed(List<Definitions.Computed> computed, ExprNode fixed) {
    if (computed.size() > MAX_CHAINED_NAMES) {
      List<ManyComputedAttrsNode.Definition> all = new ArrayList<>();
      for (Definitions.Computed each : computed) {
        all.add(
            new ManyComputedAttrsNode.Definition(
                each.position(), NodeBuilder.body(each.name()), NodeBuilder.operand(each.value())));
      }
      return new ManyComputedAttrsNode(fixed, all);
    }
    ExprNode node = fixed;
    for (Definitions.Computed each : computed) {
      node =
          new ComputedAttrNode(
              each.position(),
              node,
              NodeBuilder.node(each.name()),
              NodeBuilder.operand(each.value()));
    }
    return node;
  }

  /** If a sibling may be overridden, even an alias of it must wait, in a thunk. */
  private static ExprNode bind(
      Definitions definitions, boolean recursive, boolean overridable, ExprNode body) {
    List<BindNode.Variable> variables = new ArrayList<>();
    for (Definitions.Source source : definitions.sources()) {
      if (source.needsSlot()) {
        variables.add(
            new BindNode.Variable(source.slot().index(), NodeBuilder.operand(source.set()), true));
      }
    }
    for (int i = 0; recursive && i < definitions.fixed().size(); i++) {
      Definitions.Fixed definition = definitions.fixed().get(i);
      boolean waits = overridable && definition.kind() != Definitions.Kind.INHERITED;
      Operand value =
          waits ? NodeBuilder.thunk(definition.value()) : NodeBuilder.operand(definition.value());
      variables.add(
          new BindNode.Variable(definition.slot().index(), value, definition.slot().isShared()));
    }
    int size = definitions.scope().environmentSize();
    return variables.isEmpty() && size == 0
        ? body
        : new BindNode(size, variables.toArray(new BindNode.Variable[0]), body);
  }
}
