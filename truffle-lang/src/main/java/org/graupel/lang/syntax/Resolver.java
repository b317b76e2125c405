package org.graupel.lang.syntax;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.graupel.lang.source.NixError;
import org.graupel.lang.source.Suggestions;
import org.graupel.lang.value.Symbol;
import org.graupel.lang.value.WellKnownSymbols;
import org.jspecify.annotations.Nullable;

/** The static pass: it lays out environments and binds every variable, or refuses it. */
final class Resolver {
  private final Map<Symbol, VariableRef.Constant> constants;
  private final Map<Symbol, VariableRef.Slot> visible = new HashMap<>();
  private VariableRef.@Nullable Dynamic innermostWith;

  /** The scope that owns the current environment, and how many lie around it. */
  private Scope owner = new Scope();

  private int level;

  /** Whether the code at hand runs as part of the owner's body, and so may add slots to it. */
  private boolean mayBorrow;

  private int depth;

  Resolver(GlobalScope globals, List<Symbol> extra) {
    this.constants = globals.constants();
    owner.size = 1;
    for (Symbol name : globals.variables()) {
      VariableRef.Slot slot = declare(name, new VariableRef.Slot());
      slot.filled = true;
      slot.members = name == WellKnownSymbols.BUILTINS ? globals.builtins() : null;
    }
    for (Symbol name : extra) {
      declare(name, new VariableRef.Slot()).filled = true;
    }
  }

  void resolve(Expr expr) {
    if (++depth > ParsedSource.MAX_NESTING) {
      throw ParsedSource.tooDeep(expr.position());
    }
    // A chain of tests, in the order of frequency: a pattern switch is slow until it is compiled.
    if (expr instanceof Expr.Var var) {
      variable(var);
    } else if (expr instanceof Expr.Select select) {
      resolve(select.set());
      path(select.path());
      if (select.fallback() != null) {
        resolve(select.fallback());
      }
    } else if (expr instanceof Expr.Call call) {
      call(call);
    } else if (expr instanceof Expr.Attrs set) {
      definitions(set.definitions(), set.recursive(), null);
    } else if (expr instanceof Expr.ListOf list) {
      for (Expr element : list.elements()) {
        delayed(element);
      }
    } else if (expr instanceof Expr.Interpolation string) {
      for (Expr.Part part : string.parts()) {
        resolve(part.value());
      }
    } else if (expr instanceof Expr.Binary binary) {
      resolve(binary.left());
      resolve(binary.right());
    } else if (expr instanceof Expr.Function function) {
      function(function);
    } else if (expr instanceof Expr.If conditional) {
      resolve(conditional.condition());
      resolve(conditional.then());
      resolve(conditional.otherwise());
    } else if (expr instanceof Expr.Let let) {
      definitions(let.definitions(), true, let.body());
    } else if (expr instanceof Expr.Not not) {
      resolve(not.operand());
    } else if (expr instanceof Expr.HasAttr test) {
      resolve(test.set());
      path(test.path());
    } else if (expr instanceof Expr.With with) {
      with(with);
    } else if (expr instanceof Expr.Assert assertion) {
      resolve(assertion.condition());
      resolve(assertion.body());
    }
    depth--;
  }

  /** Resolves an expression that becomes a cell. */
  private void delayed(Expr expr) {
    boolean before = mayBorrow;
    mayBorrow = false;
    resolve(expr);
    mayBorrow = before;
    if (expr instanceof Expr.Var var && var.binding instanceof VariableRef.Slot slot) {
      slot.shared = true;
    }
  }

  /**
   * Resolves the value of a variable. An alias of a sibling that is not yet there needs a thunk.
   */
  private void initial(Expr value, VariableRef.Slot slot) {
    delayed(value);
    if (value instanceof Expr.Var var && var.binding instanceof VariableRef.Slot target) {
      // What is unfilled further out is there by the time that this code runs.
      var.forward = !target.filled && target.level == level;
    }
    slot.filled = true;
  }

  private void variable(Expr.Var var) {
    var.level = level;
    if (!VariableRef.UNRESOLVED.equals(var.binding)) {
      return;
    }
    VariableRef binding = visible.get(var.name());
    binding = binding != null ? binding : constants.get(var.name());
    binding = binding != null ? binding : innermostWith;
    if (binding == null) {
      List<Symbol> known = new ArrayList<>(visible.keySet());
      known.addAll(constants.keySet());
      throw NixError.evaluation("undefined variable '" + var.name() + "'")
          .at(var.position())
          .hint(Suggestions.didYouMean(var.name().toString(), known));
    }
    var.binding = binding;
  }

  private void path(List<Expr.AttrName> path) {
    for (int i = 0; i < path.size(); i++) {
      Expr computed = path.get(i).computed();
      if (computed != null) {
        resolve(computed);
      }
    }
  }

  private void call(Expr.Call call) {
    resolve(call.function());
    boolean strict = call.arithmetic() != null;
    for (Expr argument : call.arguments()) {
      if (strict) {
        resolve(argument);
      } else {
        delayed(argument);
      }
    }
  }

  private void function(Expr.Function head) {
    Scope outer = owner;
    boolean couldBorrow = mayBorrow;
    mayBorrow = false;
    open(head.scope);
    List<Expr.Function> chain = head.chain();
    for (Expr.Function function : chain) {
      declare(function.parameter(), function.argument).filled = true;
    }
    Expr.Pattern pattern = chain.getLast().pattern();
    List<Expr.Formal> formals = pattern == null ? List.of() : pattern.formals();
    for (Expr.Formal formal : formals) {
      declare(formal.name(), formal.slot());
    }
    for (Expr.Formal formal : formals) {
      if (formal.fallback() != null) {
        initial(formal.fallback(), formal.slot());
      }
      formal.slot().filled = true;
    }
    resolve(chain.getLast().body());
    for (Expr.Formal formal : formals) {
      hide(formal.name());
    }
    for (Expr.Function function : chain.reversed()) {
      hide(function.parameter());
    }
    close(outer, couldBorrow);
  }

  private void with(Expr.With with) {
    Scope outer = owner;
    boolean couldBorrow = mayBorrow;
    open(with.scope());
    delayed(with.set());
    VariableRef.Dynamic outerWith = innermostWith;
    innermostWith = new VariableRef.Dynamic(declare(null, with.slot()), with.position(), outerWith);
    resolve(with.body());
    innermostWith = outerWith;
    close(outer, couldBorrow);
  }

  private void definitions(AttrBindings definitions, boolean recursive, @Nullable Expr body) {
    Scope outer = owner;
    boolean couldBorrow = mayBorrow;
    boolean needsSlots = recursive;
    for (AttrBindings.Source source : definitions.sources()) {
      needsSlots |= source.needsSlot();
    }
    if (needsSlots) {
      open(definitions.scope());
    }
    if (recursive) {
      declareAll(definitions);
    }
    sources(definitions);
    for (AttrBindings.Fixed definition : definitions.fixed()) {
      if (!recursive) {
        delayed(definition.value());
      } else if (definition.kind() == AttrBindings.Kind.INHERITED) {
        definition.slot().filled = true;
      } else {
        initial(definition.value(), definition.slot());
      }
    }
    for (AttrBindings.Computed definition : definitions.computed()) {
      resolve(definition.name());
      delayed(definition.value());
    }
    if (body != null) {
      resolve(body);
    }
    for (int i = 0; recursive && i < definitions.fixed().size(); i++) {
      AttrBindings.Fixed definition = definitions.fixed().get(i);
      definition.slot().shared |= body == null;
      hide(definition.name());
    }
    close(outer, couldBorrow);
  }

  /**
   * {@code inherit a} means the outer {@code a}, so it is resolved before the names are declared.
   */
  private void declareAll(AttrBindings definitions) {
    for (AttrBindings.Fixed definition : definitions.fixed()) {
      if (definition.kind() == AttrBindings.Kind.INHERITED) {
        delayed(definition.value());
      }
    }
    for (AttrBindings.Fixed definition : definitions.fixed()) {
      definition.slot = declare(definition.name(), new VariableRef.Slot());
    }
  }

  private void sources(AttrBindings definitions) {
    for (AttrBindings.Source source : definitions.sources()) {
      if (source.needsSlot()) {
        delayed(source.set());
        declare(null, source.slot());
        for (Expr.Var use : source.uses()) {
          use.binding = source.slot();
        }
      } else {
        resolve(source.set());
      }
    }
  }

  private void open(Scope scope) {
    if (!mayBorrow) {
      owner = scope;
      scope.size = 1;
      level++;
      mayBorrow = true;
    }
  }

  private void close(Scope outer, boolean couldBorrow) {
    if (owner != outer) {
      level--;
    }
    owner = outer;
    mayBorrow = couldBorrow;
  }

  private VariableRef.Slot declare(@Nullable Symbol name, VariableRef.Slot slot) {
    slot.level = level;
    slot.index = owner.size++;
    if (name != null) {
      slot.shadowed = visible.put(name, slot);
    }
    return slot;
  }

  private void hide(@Nullable Symbol name) {
    if (name != null) {
      VariableRef.Slot shadowed = requireNonNull(visible.remove(name)).shadowed;
      if (shadowed != null) {
        visible.put(name, shadowed);
      }
    }
  }
}
