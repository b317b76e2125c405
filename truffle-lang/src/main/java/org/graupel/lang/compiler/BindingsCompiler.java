package org.graupel.lang.compiler;

import static java.util.Objects.requireNonNull;

import java.util.IdentityHashMap;
import java.util.List;
import org.graupel.lang.syntax.AttrBindings;
import org.graupel.lang.syntax.Expr;
import org.graupel.lang.value.WellKnownSymbols;
import org.jspecify.annotations.Nullable;

/** Compiles {@code let} and set literals. */
final class BindingsCompiler {
  private final Compiler compiler;
  private final Emitter emit;
  private final CodeBuffer out;

  /** The variables that hold the sets of the {@code inherit (set)} clauses in scope. */
  private final IdentityHashMap<AttrBindings.Source, Variable> sources = new IdentityHashMap<>(4);

  BindingsCompiler(Compiler compiler, Emitter emit) {
    this.compiler = compiler;
    this.emit = emit;
    this.out = emit.out;
  }

  void let(Expr.Let let) {
    recursive(let.definitions(), let.body());
  }

  void set(Expr.Attrs set) {
    AttrBindings definitions = set.definitions();
    if (set.recursive()) {
      recursive(definitions, null);
      return;
    }
    int slots = sourceSlots(definitions);
    boolean opened = slots > 0 && openScope(slots, false);
    bindSources(definitions);
    beginSet(definitions, false);
    for (int i = 0; i < definitions.fixed().size(); i++) {
      AttrBindings.Fixed definition = definitions.fixed().get(i);
      emit.name(definition.name());
      emit.position(definition.position());
      value(definition, false);
    }
    computed(definitions);
    if (slots > 0) {
      emit.unit.closeScope(opened);
    }
  }

  /** A {@code let} with this body, or else a recursive set. */
  private void recursive(AttrBindings definitions, @Nullable Expr body) {
    List<AttrBindings.Fixed> fixed = definitions.fixed();
    boolean overridable = body == null && definitions.find(WellKnownSymbols.OVERRIDES) != null;
    int firstSlot = emit.unit.nextSlot();
    boolean opened = openScope(fixed.size() + sourceSlots(definitions), overridable);
    int[] escapeFlags = new int[fixed.size()];
    // `inherit a` means the outer `a`, so it is compiled before the names are declared.
    for (int i = 0; i < escapeFlags.length; i++) {
      if (fixed.get(i).kind() == AttrBindings.Kind.INHERITED) {
        escapeFlags[i] = beginBinding(firstSlot + i, false);
        compiler.operand(fixed.get(i).value());
      }
    }
    Variable[] variables = new Variable[fixed.size()];
    for (int i = 0; i < variables.length; i++) {
      variables[i] = emit.declare(fixed.get(i).name());
    }
    bindSources(definitions);
    for (int i = 0; i < variables.length; i++) {
      if (fixed.get(i).kind() != AttrBindings.Kind.INHERITED) {
        escapeFlags[i] = beginBinding(firstSlot + i, false);
        value(fixed.get(i), overridable);
      }
      variables[i].bound = true;
    }
    if (body != null) {
      compiler.statement(body);
    } else {
      setOfVariables(definitions, variables, overridable);
    }
    for (int i = 0; i < variables.length; i++) {
      if (body == null || variables[i].escapes) {
        out.setFlag(escapeFlags[i]);
      }
      emit.hide(fixed.get(i).name());
    }
    emit.unit.closeScope(opened);
  }

  private void setOfVariables(AttrBindings definitions, Variable[] variables, boolean overridable) {
    beginSet(definitions, overridable);
    for (int i = 0; i < variables.length; i++) {
      AttrBindings.Fixed definition = definitions.fixed().get(i);
      emit.name(definition.name());
      emit.position(definition.position());
      emit.variable(variables[i], definition.position());
    }
    computed(definitions);
  }

  private boolean openScope(int variables, boolean mutable) {
    out.number(Opcode.SCOPE);
    out.number(emit.unit.nextSlot());
    out.number(variables);
    return emit.unit.openScope(variables, mutable);
  }

  /** Returns the offset of the flag, which is known for sure only at the end of the scope. */
  private int beginBinding(int slot, boolean escapes) {
    out.number(slot);
    out.flag(escapes);
    return out.size() - 1;
  }

  private static int sourceSlots(AttrBindings definitions) {
    int slots = 0;
    for (int i = 0; i < definitions.sources().size(); i++) {
      slots += definitions.sources().get(i).needsSlot() ? 1 : 0;
    }
    return slots;
  }

  private void bindSources(AttrBindings definitions) {
    for (int i = 0; i < definitions.sources().size(); i++) {
      AttrBindings.Source source = definitions.sources().get(i);
      if (source.needsSlot()) {
        beginBinding(emit.unit.nextSlot(), true);
        compiler.operand(source.set());
        sources.put(source, emit.declare(null));
      } else {
        compiler.checkDefined((Expr.Var) source.set());
      }
    }
  }

  private void beginSet(AttrBindings definitions, boolean overridable) {
    out.number(Opcode.ATTRS);
    out.flag(overridable);
    out.number(definitions.fixed().size());
  }

  /** If a sibling may be overridden, even an alias of it must wait, in a thunk. */
  private void value(AttrBindings.Fixed definition, boolean overridable) {
    AttrBindings.Source source = definition.source();
    if (emit.debug != null) {
      emit.debug.name(definition.value(), definition.name());
    }
    if (source != null && source.needsSlot()) {
      emit.beginUnit(definition.position(), false);
      emit.instruction(Opcode.SELECT, definition.position());
      emit.variable(requireNonNull(sources.get(source)), source.set().position());
      compiler.path(((Expr.Select) definition.value()).path());
      out.flag(false);
      int unit = emit.endUnit(0, -1, 0);
      out.number(Opcode.THUNK);
      out.number(unit);
    } else if (overridable) {
      compiler.thunk(definition.value());
    } else {
      compiler.operand(definition.value());
    }
  }

  private void computed(AttrBindings definitions) {
    out.number(definitions.computed().size());
    for (int i = 0; i < definitions.computed().size(); i++) {
      AttrBindings.Computed definition = definitions.computed().get(i);
      emit.position(definition.position());
      compiler.expression(definition.name());
      compiler.operand(definition.value());
    }
  }
}
