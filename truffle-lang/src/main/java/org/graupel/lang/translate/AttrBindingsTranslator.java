package org.graupel.lang.translate;

import java.util.ArrayList;
import java.util.List;
import org.graupel.lang.nodes.AttrsNode;
import org.graupel.lang.nodes.ConstantNode;
import org.graupel.lang.nodes.DynamicAttrNode;
import org.graupel.lang.nodes.DynamicAttrsNode;
import org.graupel.lang.nodes.OverridesNode;
import org.graupel.lang.nodes.ScopeNode;
import org.graupel.lang.nodes.ThunkFactory;
import org.graupel.lang.runtime.ExprNode;
import org.graupel.lang.source.Position;
import org.graupel.lang.syntax.AttrBindings;
import org.graupel.lang.syntax.Expr;
import org.graupel.lang.value.NixAttrs;
import org.graupel.lang.value.Shape;
import org.graupel.lang.value.Symbol;
import org.graupel.lang.value.WellKnownSymbols;

/** Makes the nodes of {@code let} and of set literals. */
final class AttrBindingsTranslator {
  private static final int MAX_CHAINED_NAMES = 8;

  private AttrBindingsTranslator() {}

  static ExprNode let(Expr.Let let) {
    return bind(let.definitions(), true, false, NodeBuilder.node(let.body()));
  }

  static ExprNode set(Expr.Attrs set) {
    AttrBindings definitions = set.definitions();
    List<AttrBindings.Fixed> sorted = definitions.sorted();
    Symbol[] names = new Symbol[sorted.size()];
    Position[] positions = new Position[names.length];
    ThunkFactory[] values = new ThunkFactory[names.length];
    for (int i = 0; i < names.length; i++) {
      AttrBindings.Fixed definition = sorted.get(i);
      names[i] = definition.name();
      positions[i] = definition.position();
      values[i] =
          set.recursive()
              ? ThunkFactory.variable(0, definition.slot().index())
              : NodeBuilder.operand(definition.value());
    }
    ExprNode node =
        names.length == 0
            ? new ConstantNode(NixAttrs.EMPTY)
            : new AttrsNode(new Shape(names, positions), values);
    AttrBindings.Fixed overrides =
        set.recursive() ? definitions.find(WellKnownSymbols.OVERRIDES) : null;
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

  private static ExprNode addComputed(List<AttrBindings.Computed> computed, ExprNode fixed) {
    if (computed.size() > MAX_CHAINED_NAMES) {
      List<DynamicAttrsNode.Definition> all = new ArrayList<>();
      for (AttrBindings.Computed each : computed) {
        all.add(
            new DynamicAttrsNode.Definition(
                each.position(), NodeBuilder.body(each.name()), NodeBuilder.operand(each.value())));
      }
      return new DynamicAttrsNode(fixed, all);
    }
    ExprNode node = fixed;
    for (AttrBindings.Computed each : computed) {
      node =
          new DynamicAttrNode(
              each.position(),
              node,
              NodeBuilder.node(each.name()),
              NodeBuilder.operand(each.value()));
    }
    return node;
  }

  /** If a sibling may be overridden, even an alias of it must wait, in a thunk. */
  private static ExprNode bind(
      AttrBindings definitions, boolean recursive, boolean overridable, ExprNode body) {
    List<ScopeNode.Variable> variables = new ArrayList<>();
    for (AttrBindings.Source source : definitions.sources()) {
      if (source.needsSlot()) {
        variables.add(
            new ScopeNode.Variable(source.slot().index(), NodeBuilder.operand(source.set()), true));
      }
    }
    for (int i = 0; recursive && i < definitions.fixed().size(); i++) {
      AttrBindings.Fixed definition = definitions.fixed().get(i);
      boolean waits = overridable && definition.kind() != AttrBindings.Kind.INHERITED;
      ThunkFactory value =
          waits ? NodeBuilder.thunk(definition.value()) : NodeBuilder.operand(definition.value());
      variables.add(
          new ScopeNode.Variable(definition.slot().index(), value, definition.slot().isShared()));
    }
    int size = definitions.scope().environmentSize();
    return variables.isEmpty() && size == 0
        ? body
        : new ScopeNode(size, variables.toArray(new ScopeNode.Variable[0]), body);
  }
}
