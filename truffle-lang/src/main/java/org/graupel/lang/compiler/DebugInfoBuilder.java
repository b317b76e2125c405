package org.graupel.lang.compiler;

import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.graupel.lang.syntax.Expr;
import org.graupel.lang.syntax.Spans;
import org.graupel.lang.value.Symbol;
import org.graupel.lang.value.WellKnownSymbols;
import org.jspecify.annotations.Nullable;

/** Collects the {@link DebugInfo} of a source while it is compiled. */
final class DebugInfoBuilder {
  private final Spans spans;
  private final List<DebugInfo.Probe> probes = new ArrayList<>();
  private final List<DebugInfo.Unit> units = new ArrayList<>();

  /** The compiler puts this back at the end of each expression, where its variables end. */
  DebugInfo.@Nullable Local innermost;

  int functions;

  /** The expression that was last bound to a name, and that name. */
  private @Nullable Expr named;

  private @Nullable Symbol name;

  DebugInfoBuilder(Spans spans) {
    this.spans = spans;
  }

  void declare(@Nullable Symbol variableName, Variable variable) {
    innermost =
        new DebugInfo.Local(variableName, variable.linkDepth, variable.slot, functions, innermost);
  }

  /** The index of a new probe, or -1 if the source does not spell the expression out. */
  int probe(Expr expr, boolean isStatement, boolean isCall) {
    Spans.Span span = spans.of(expr);
    if (span == null) {
      return -1;
    }
    Set<DebugInfo.Role> roles = EnumSet.of(DebugInfo.Role.EXPRESSION);
    if (isStatement) {
      roles.add(DebugInfo.Role.STATEMENT);
    }
    if (isCall) {
      roles.add(DebugInfo.Role.CALL);
      if (isBreak(((Expr.Call) expr).function())) {
        roles.add(DebugInfo.Role.BREAK);
      }
    }
    probes.add(new DebugInfo.Probe(span, roles, innermost));
    return probes.size() - 1;
  }

  private static boolean isBreak(Expr function) {
    return function instanceof Expr.Select select
        && select.set() instanceof Expr.Var set
        && set.name() == WellKnownSymbols.BUILTINS
        && String.valueOf(select.path().getLast().fixed()).equals("break");
  }

  /** Gives the thunk of this expression, if it gets one, the name that it is bound to. */
  void name(Expr value, Symbol boundTo) {
    named = value;
    name = boundTo;
  }

  @SuppressWarnings("ReferenceEquality") // Equal expressions elsewhere have other names.
  String thunkName(Expr body) {
    return body == named ? "«thunk " + name + "»" : "«thunk»";
  }

  void unit(int offset, String unitName, Expr expr) {
    int start = expr.position().offset();
    units.add(
        new DebugInfo.Unit(
            offset,
            unitName,
            Objects.requireNonNullElse(spans.of(expr), new Spans.Span(start, start))));
  }

  DebugInfo build() {
    return new DebugInfo(List.copyOf(probes), List.copyOf(units));
  }
}
