package org.graupel.lang.compiler;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.graupel.lang.syntax.Expr;
import org.graupel.lang.syntax.ExprPrinter;
import org.graupel.lang.syntax.ParsedSource;
import org.graupel.lang.value.NixPath;
import org.graupel.lang.value.Symbol;
import org.graupel.lang.value.WellKnownSymbols;
import org.jspecify.annotations.Nullable;

/** Compiles the expressions of one source, in one pass. {@link BindingsCompiler} does its sets. */
final class Compiler {
  private final ParsedSource source;
  private final NixPath folder;
  private final Emitter emit;
  private final CodeBuffer out;
  private final BindingsCompiler bindings;
  private final @Nullable DebugInfoBuilder debug;
  private @Nullable Variable innermostWith;
  private int depth;

  /** The next of the functions that the file starts with. They run about once for the file. */
  private @Nullable Expr fileFunction;

  Compiler(ParsedSource source, NixPath folder, GlobalScope globals, List<Symbol> extra) {
    this.source = source;
    this.folder = folder;
    this.emit = new Emitter(source, folder, globals, extra);
    this.out = emit.out;
    this.debug = emit.debug;
    this.bindings = new BindingsCompiler(this, emit);
  }

  CodeImage compile() {
    int writtenNames = source.names().size();
    fileFunction = resultOf(source.root());
    statement(source.root());
    int root = emit.endUnit(0, -1, 0);
    if (debug != null) {
      debug.unit(root, source.file().name(), source.root());
    }
    return new CodeImage(
        source.file(),
        folder,
        emit.image(),
        source.names().toArray(),
        writtenNames,
        root,
        source.paths(),
        source.warnings(),
        debug == null ? null : debug.build());
  }

  /**
   * The expression that gives the value, behind any {@code let}, {@code with} and {@code assert}.
   */
  private static Expr resultOf(Expr expr) {
    Expr result = expr;
    while (true) {
      if (result instanceof Expr.Let let) {
        result = let.body();
      } else if (result instanceof Expr.With with) {
        result = with.body();
      } else if (result instanceof Expr.Assert assertion) {
        result = assertion.body();
      } else {
        return result;
      }
    }
  }

  void expression(Expr expr) {
    probe(expr, false);
    unprobed(expr);
  }

  /** An expression where a debugger's steps stop: a body or a branch. */
  void statement(Expr expr) {
    probe(expr, true);
    unprobed(expr);
  }

  private void probe(Expr expr, boolean isStatement) {
    int index =
        debug == null
            ? -1
            : debug.probe(
                expr,
                isStatement,
                expr instanceof Expr.Call call && arithmetic(call) == Opcode.CALL);
    if (index >= 0) {
      emit.unit.captureLink();
      out.number(Opcode.PROBE);
      out.number(index);
    }
  }

  private void unprobed(Expr expr) {
    DebugInfo.Local outer = debug == null ? null : debug.innermost;
    if (++depth > ParsedSource.MAX_NESTING) {
      throw ParsedSource.tooDeep(expr.position());
    }
    // A chain of tests, in the order of frequency: a pattern switch is slow until it is compiled.
    if (expr instanceof Expr.Var var) {
      variable(var);
    } else if (expr instanceof Expr.Select select) {
      select(select);
    } else if (expr instanceof Expr.Call call) {
      call(call);
    } else if (expr instanceof Expr.Literal literal) {
      emit.literal(literal);
    } else if (expr instanceof Expr.Attrs set) {
      bindings.set(set);
    } else if (expr instanceof Expr.ListOf list) {
      list(list.elements());
    } else if (expr instanceof Expr.Interpolation string) {
      interpolation(string);
    } else if (expr instanceof Expr.Binary binary) {
      binary(binary);
    } else if (expr instanceof Expr.Function function) {
      function(function);
    } else if (expr instanceof Expr.If choice) {
      emit.instruction(Opcode.IF, choice.position());
      expression(choice.condition());
      statement(choice.then());
      statement(choice.otherwise());
    } else if (expr instanceof Expr.Let let) {
      bindings.let(let);
    } else if (expr instanceof Expr.Not not) {
      emit.instruction(Opcode.NOT, not.position());
      expression(not.operand());
    } else if (expr instanceof Expr.HasAttr test) {
      emit.instruction(Opcode.HAS_ATTR, test.position());
      expression(test.set());
      path(test.path());
    } else if (expr instanceof Expr.With with) {
      with(with);
    } else if (expr instanceof Expr.Assert assertion) {
      emit.instruction(Opcode.ASSERT, assertion.position());
      out.string(ExprPrinter.print(assertion.condition()), 0);
      expression(assertion.condition());
      statement(assertion.body());
    } else {
      emit.instruction(Opcode.CURRENT_POSITION, expr.position());
    }
    depth--;
    if (debug != null) {
      debug.innermost = outer;
    }
  }

  /**
   * Compiles what becomes a cell. Like Nix, it needs no thunk for a constant or a bound variable.
   */
  void operand(Expr expr) {
    if (expr instanceof Expr.Var var) {
      Variable variable = emit.find(var.name());
      if (variable != null) {
        variable.escapes = true;
      }
      // An alias of a sibling that is not bound yet must wait.
      if (variable == null
          ? emit.isGlobal(var.name())
          : variable.bound || variable.owner != emit.unit) {
        variable(var);
        return;
      }
    } else if (expr instanceof Expr.Literal
        || (expr instanceof Expr.ListOf list && list.elements().isEmpty())) {
      unprobed(expr);
      return;
    }
    thunk(expr);
  }

  /** Compiles an operand that is a thunk, however simple its expression. */
  void thunk(Expr expr) {
    if (expr instanceof Expr.Function) {
      unprobed(expr);
      return;
    }
    String name = debug == null ? "" : debug.thunkName(expr);
    emit.beginUnit(expr.position(), false);
    statement(expr);
    int unit = emit.endUnit(0, -1, 0);
    if (debug != null) {
      debug.unit(unit, name, expr);
      out.number(Opcode.THUNK);
      out.number(unit);
    } else if (expr instanceof Expr.Binary sum && sum.operator() == Expr.Operator.PLUS) {
      step(unit, sum.left(), sum.right(), 1);
    } else if (expr instanceof Expr.Call call && arithmetic(call) == Opcode.SUBTRACT) {
      step(unit, call.arguments().get(0), call.arguments().get(1), -1);
    } else {
      out.number(Opcode.THUNK);
      out.number(unit);
    }
  }

  private void step(int unit, Expr base, Expr amount, int sign) {
    Variable variable = base instanceof Expr.Var var ? emit.find(var.name()) : null;
    if (variable != null
        && amount instanceof Expr.Literal literal
        && literal.value() instanceof Long number) {
      out.number(Opcode.STEP_THUNK);
      out.number(unit);
      emit.variable(variable, base.position());
      out.signed(sign * number);
    } else {
      out.number(Opcode.THUNK);
      out.number(unit);
    }
  }

  /** Refuses a variable that nothing can define. */
  void checkDefined(Expr.Var var) {
    if (innermostWith == null && emit.find(var.name()) == null && !emit.isGlobal(var.name())) {
      throw emit.undefined(var);
    }
  }

  private void variable(Expr.Var var) {
    Variable variable = emit.find(var.name());
    if (variable != null) {
      emit.variable(variable, var.position());
    } else if (emit.isGlobal(var.name())) {
      out.number(Opcode.GLOBAL);
      emit.name(var.name());
    } else if (innermostWith != null) {
      emit.instruction(Opcode.WITH_VARIABLE, var.position());
      emit.name(var.name());
      emit.variable(innermostWith, var.position());
    } else {
      throw emit.undefined(var);
    }
  }

  private void select(Expr.Select select) {
    Symbol first = select.path().getFirst().fixed();
    Expr fallback = select.fallback();
    if (select.path().size() == 1 && first != null && emit.isBuiltin(select.set(), first)) {
      if (fallback != null) {
        // It never runs, but its variables must be defined.
        emit.beginUnit(fallback.position(), false);
        expression(fallback);
        emit.endUnit(0, -1, 0);
      }
      out.number(Opcode.BUILTIN);
      emit.name(first);
      return;
    }
    emit.instruction(Opcode.SELECT, select.position());
    expression(select.set());
    path(select.path());
    out.flag(fallback != null);
    if (fallback != null) {
      expression(fallback);
    }
  }

  void path(List<Expr.AttrName> path) {
    out.number(path.size());
    for (int i = 0; i < path.size(); i++) {
      Expr computed = path.get(i).computed();
      emit.optionalName(path.get(i).fixed());
      if (computed != null) {
        expression(computed);
      }
    }
  }

  private void call(Expr.Call call) {
    int opcode = arithmetic(call);
    emit.instruction(opcode, call.position());
    if (opcode == Opcode.CALL) {
      expression(call.function());
      operands(call.arguments());
    } else {
      expression(call.arguments().get(0));
      expression(call.arguments().get(1));
    }
  }

  /** The opcode of {@code - * / <} if nothing shadows their builtin; else that of a call. */
  int arithmetic(Expr.Call call) {
    if (call.arguments().size() != 2 || !(call.function() instanceof Expr.Var var)) {
      return Opcode.CALL;
    }
    Symbol name = var.name();
    int opcode =
        name == WellKnownSymbols.SUB
            ? Opcode.SUBTRACT
            : name == WellKnownSymbols.MUL
                ? Opcode.MULTIPLY
                : name == WellKnownSymbols.DIV
                    ? Opcode.DIVIDE
                    : name == WellKnownSymbols.LESS_THAN ? Opcode.LESS : Opcode.CALL;
    return opcode != Opcode.CALL && emit.isGlobal(name) ? opcode : Opcode.CALL;
  }

  private void list(List<Expr> elements) {
    out.number(elements.isEmpty() ? Opcode.EMPTY_LIST : Opcode.LIST);
    if (!elements.isEmpty()) {
      operands(elements);
    }
  }

  private void operands(List<Expr> operands) {
    out.number(operands.size());
    for (int i = 0; i < operands.size(); i++) {
      operand(operands.get(i));
    }
  }

  private void interpolation(Expr.Interpolation string) {
    emit.instruction(Opcode.INTERPOLATION, string.position());
    out.flag(string.isPath());
    out.number(string.parts().size());
    for (Expr.Part part : string.parts()) {
      emit.position(part.position());
      expression(part.value());
    }
  }

  private void binary(Expr.Binary binary) {
    if (binary.operator() != Expr.Operator.CONCAT) {
      emit.instruction(Opcode.BINARY, binary.position());
      out.number(Opcode.OPERATORS.indexOf(binary.operator()));
      expression(binary.left());
      expression(binary.right());
      return;
    }
    List<Expr> lists = new ArrayList<>();
    Expr rest = binary;
    while (rest instanceof Expr.Binary link && link.operator() == Expr.Operator.CONCAT) {
      lists.add(link.left());
      rest = link.right();
    }
    lists.add(rest);
    emit.instruction(Opcode.CONCAT, binary.position());
    out.number(lists.size());
    for (Expr list : lists) {
      expression(list);
    }
  }

  private void with(Expr.With with) {
    emit.instruction(Opcode.WITH, with.position());
    out.number(emit.unit.nextSlot());
    operand(with.set());
    Variable outer = innermostWith;
    out.flag(outer != null);
    if (outer != null) {
      emit.variable(outer, with.position());
    }
    boolean opened = emit.unit.openScope(1, false);
    innermostWith = emit.declare(null);
    if (debug != null) {
      debug.declare(null, innermostWith);
    }
    statement(with.body());
    innermostWith = outer;
    emit.unit.closeScope(opened);
  }

  @SuppressWarnings("ReferenceEquality") // It is this very function that the file starts with.
  private void function(Expr.Function head) {
    List<Expr.Function> chain = head.chain();
    Expr.Function last = chain.getLast();
    Expr.Pattern pattern = last.pattern();
    List<Expr.Formal> formals = pattern == null ? List.of() : pattern.formals();
    emit.beginUnit(last.position(), head != fileFunction);
    if (head == fileFunction) {
      fileFunction = resultOf(last.body());
    }
    if (debug != null) {
      debug.functions++;
    }
    emit.unit.openScope(chain.size() + formals.size(), false);
    emit.optionalName(head.name());
    Variable[] arguments = new Variable[chain.size()];
    for (int i = 0; i < arguments.length; i++) {
      emit.position(chain.get(i).position());
      emit.optionalName(chain.get(i).parameter());
      arguments[i] = emit.declare(chain.get(i).parameter());
      arguments[i].bound = true;
    }
    out.number(pattern == null ? 0 : formals.size() + 1L);
    if (pattern != null) {
      pattern(pattern);
    }
    int firstForced = debug == null ? StrictnessAnalysis.firstForced(chain, this) : -1;
    statement(last.body());
    for (Expr.Formal formal : formals) {
      emit.hide(formal.name());
    }
    int escaping = 0;
    for (int i = arguments.length - 1; i >= 0; i--) {
      emit.hide(chain.get(i).parameter());
      escaping |= arguments[i].escapes ? 1 << i : 0;
    }
    int unit = emit.endUnit(chain.size(), firstForced, escaping);
    if (debug != null) {
      debug.functions--;
      debug.unit(unit, Objects.toString(head.name(), "anonymous lambda"), head);
    }
    out.number(Opcode.FUNCTION);
    out.number(unit);
  }

  private void pattern(Expr.Pattern pattern) {
    out.flag(pattern.ellipsis());
    Variable[] variables = new Variable[pattern.formals().size()];
    for (int i = 0; i < variables.length; i++) {
      Expr.Formal formal = pattern.formals().get(i);
      emit.name(formal.name());
      emit.position(formal.position());
      out.flag(formal.fallback() != null);
      variables[i] = emit.declare(formal.name());
    }
    for (int i = 0; i < variables.length; i++) {
      Expr fallback = pattern.formals().get(i).fallback();
      if (fallback != null) {
        operand(fallback);
      }
      variables[i].bound = true;
    }
  }
}
