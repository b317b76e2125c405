package org.graupel.lang.compiler;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.graupel.lang.source.NixError;
import org.graupel.lang.source.Position;
import org.graupel.lang.source.Suggestions;
import org.graupel.lang.syntax.Expr;
import org.graupel.lang.syntax.NameTable;
import org.graupel.lang.syntax.ParsedSource;
import org.graupel.lang.syntax.Spans;
import org.graupel.lang.value.NixPath;
import org.graupel.lang.value.NixString;
import org.graupel.lang.value.Symbol;
import org.graupel.lang.value.WellKnownSymbols;
import org.jspecify.annotations.Nullable;

/** Writes the leaves of a source's code, and tracks the open units and the visible variables. */
final class Emitter {
  /** The code of the open units, outermost first. A unit moves to the image when it ends. */
  final CodeBuffer out = new CodeBuffer(1024);

  private final CodeBuffer image;

  private final NixPath folder;
  private final NameTable names;
  private final GlobalScope globals;
  private final Map<Symbol, Variable> visible = new HashMap<>();
  private final @Nullable Variable builtins;

  UnitScope unit;

  /** Null unless the code is for tools. */
  final @Nullable DebugInfoBuilder debug;

  Emitter(ParsedSource source, NixPath folder, GlobalScope globals, List<Symbol> extra) {

    this.image = new CodeBuffer(source.file().length() * 3 / 4);
    this.folder = folder;
    this.names = source.names();
    this.globals = globals;
    Spans spans = source.spans();
    this.debug = spans == null ? null : new DebugInfoBuilder(spans);
    this.unit = new UnitScope(null, source.root().position().offset(), 0, false);
    int slot = 0;
    for (Symbol name : globals.variables()) {
      show(name, new Variable(null, slot++, 0));
    }
    builtins = visible.get(WellKnownSymbols.BUILTINS);
    for (Symbol name : extra) {
      showLocal(name, new Variable(null, slot++, 0));
    }
  }

  byte[] image() {
    return image.toByteArray();
  }

  void beginUnit(Position position, boolean repeats) {
    unit = new UnitScope(unit, position.offset(), out.size(), repeats && debug == null);
  }

  /** Returns the unit's offset in the image. */
  int endUnit(int arity, int firstForced, int escaping) {
    int offset = image.size();
    unit.header(arity, firstForced, escaping).write(image);
    out.moveTo(image, unit.start);
    unit = Objects.requireNonNullElse(unit.parent, unit);
    return offset;
  }

  /** Adds a variable to the open scope. One without a name is the compiler's own. */
  Variable declare(@Nullable Symbol name) {
    Variable variable = unit.declare();
    if (name != null) {
      showLocal(name, variable);
    }
    return variable;
  }

  private void showLocal(Symbol name, Variable variable) {
    show(name, variable);
    if (debug != null) {
      debug.declare(name, variable);
    }
  }

  private void show(Symbol name, Variable variable) {
    variable.shadowed = visible.put(name, variable);
  }

  /** Ends the scope of the innermost variable with this name. */
  void hide(@Nullable Symbol name) {
    if (name != null) {
      Variable shadowed = requireNonNull(visible.remove(name)).shadowed;
      if (shadowed != null) {
        visible.put(name, shadowed);
      }
    }
  }

  @Nullable Variable find(Symbol name) {
    return visible.get(name);
  }

  /** Whether the name stands for a constant global here. */
  boolean isGlobal(Symbol name) {
    return !visible.containsKey(name) && globals.constants().containsKey(name);
  }

  /** Whether {@code set.name} is a builtin that is the same in every evaluation. */
  boolean isBuiltin(Expr set, Symbol name) {
    return set instanceof Expr.Var var
        && builtins != null
        && var.name() == WellKnownSymbols.BUILTINS
        && find(var.name()) == builtins
        && globals.builtins().get(name) != null;
  }

  NixError undefined(Expr.Var var) {
    List<Symbol> known = new ArrayList<>(visible.keySet());
    known.addAll(globals.constants().keySet());
    return NixError.evaluation("undefined variable '" + var.name() + "'")
        .at(var.position())
        .hint(Suggestions.didYouMean(var.name().toString(), known));
  }

  void instruction(int opcode, Position position) {
    out.number(opcode);
    position(position);
  }

  void position(Position position) {
    out.signed(position.offset() - (long) unit.sourceOffset);
  }

  void name(Symbol name) {
    out.number(names.add(name));
  }

  void optionalName(@Nullable Symbol name) {
    out.number(name == null ? 0 : names.add(name) + 1);
  }

  void variable(Variable variable, Position position) {
    unit.use(variable);
    if (variable.linkDepth == Variable.FLAT) {
      instruction(Opcode.FLAT_VARIABLE, position);
      out.number((long) requireNonNull(variable.owner).firstVariable + variable.slot);
    } else {
      instruction(Opcode.LINKED_VARIABLE, position);
      out.number(variable.linkDepth);
      out.number(variable.slot);
    }
  }

  void literal(Expr.Literal literal) {
    if (literal.value() instanceof NixString string) {
      out.number(Opcode.STRING);
      out.string(string.bytes(), 0);
    } else if (literal.value() instanceof NixPath path) {
      int shared = path.isWithin(folder) ? folder.bytes().length : 0;
      out.number(Opcode.PATH);
      out.flag(path.isBundled());
      out.number(shared);
      out.string(path.bytes(), shared);
    } else if (literal.value() instanceof Long number) {
      out.number(Opcode.INTEGER);
      out.signed(number);
    } else {
      out.number(Opcode.FLOAT);
      out.number(Double.doubleToRawLongBits((Double) literal.value()));
    }
  }
}
