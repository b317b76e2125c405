package org.graupel.lang.syntax;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.graupel.lang.source.NixError;
import org.graupel.lang.source.Position;
import org.graupel.lang.value.Symbol;
import org.jspecify.annotations.Nullable;

/** What stands between the braces of a set, or between {@code let} and {@code in}. */
public final class AttrBindings {
  /** How a name got its value. */
  public enum Kind {
    PLAIN,
    INHERITED,
    INHERITED_FROM
  }

  /** One {@code inherit (set)} clause. Clauses are told apart by identity. */
  public record Source(Expr set) {
    /** A variable is cheaper to read again than to keep in a slot. */
    public boolean needsSlot() {
      return !(set instanceof Expr.Var);
    }
  }

  /** A definition with a fixed name. */
  public static final class Fixed implements Comparable<Fixed> {
    private final Position position;
    private final Symbol name;
    private final Expr value;
    private final Kind kind;
    private final @Nullable Source source;

    Fixed(Position position, Symbol name, Expr value, Kind kind, @Nullable Source source) {
      this.position = position;
      this.name = name;
      this.value = value;
      this.kind = kind;
      this.source = source;
    }

    public Position position() {
      return position;
    }

    public Symbol name() {
      return name;
    }

    public Expr value() {
      return value;
    }

    public Kind kind() {
      return kind;
    }

    /** The clause of a name that is inherited from a set. */
    public @Nullable Source source() {
      return source;
    }

    @Override
    public int compareTo(Fixed other) {
      return name.compareTo(other.name);
    }
  }

  /** A definition whose name is computed. */
  public record Computed(Position position, Expr name, Expr value) {}

  private static final int SCAN_LIMIT = 16;

  private final List<Fixed> fixed = new ArrayList<>(4);
  private final List<Computed> computed = new ArrayList<>(0);
  private final List<Source> sources = new ArrayList<>(0);

  private @Nullable Map<Symbol, Fixed> index;

  /** In source order. */
  public List<Fixed> fixed() {
    return fixed;
  }

  public List<Fixed> sorted() {
    List<Fixed> sorted = new ArrayList<>(fixed);
    sorted.sort(null);
    return sorted;
  }

  public List<Computed> computed() {
    return computed;
  }

  public List<Source> sources() {
    return sources;
  }

  public @Nullable Fixed find(Symbol name) {
    if (index != null) {
      return index.get(name);
    }
    for (int i = 0; i < fixed.size(); i++) {
      if (fixed.get(i).name == name) {
        return fixed.get(i);
      }
    }
    return null;
  }

  /**
   * Adds {@code path = value}, making the sets on the way or reusing those that are written out.
   */
  void define(List<Expr.AttrName> path, Position position, Expr value) {
    AttrBindings into = this;
    for (int i = 0; i < path.size() - 1; i++) {
      Symbol name = path.get(i).fixed();
      Fixed present = name == null ? null : into.find(name);
      Expr step =
          present != null ? present.value : new Expr.Attrs(position, false, new AttrBindings());
      if (!(step instanceof Expr.Attrs set)) {
        throw duplicate(path.subList(0, i + 1), position, requireNonNull(present));
      }
      if (present == null) {
        into.defineLast(path.subList(0, i + 1), position, set);
      }
      into = set.definitions();
    }
    into.defineLast(path, position, value);
  }

  private void defineLast(List<Expr.AttrName> path, Position position, Expr value) {
    Symbol name = path.getLast().fixed();
    if (name == null) {
      computed.add(new Computed(position, requireNonNull(path.getLast().computed()), value));
      return;
    }
    for (Expr named = value; named instanceof Expr.Function function; named = function.body()) {
      function.name = name;
    }
    merge(path, new Fixed(position, name, value, Kind.PLAIN, null));
  }

  void inherit(Position position, Symbol name, @Nullable Source source) {
    Expr.AttrName step = new Expr.AttrName(name, null);
    Expr value =
        source == null
            ? new Expr.Var(position, name)
            : new Expr.Select(position, source.set(), List.of(step), null);
    merge(
        List.of(step),
        new Fixed(
            position, name, value, source == null ? Kind.INHERITED : Kind.INHERITED_FROM, source));
  }

  /** Adds the definition. Two sets that are both written out may have one name, and become one. */
  private void merge(List<Expr.AttrName> path, Fixed definition) {
    Fixed present = find(definition.name);
    if (present == null) {
      add(definition);
    } else if (present.value instanceof Expr.Attrs first
        && definition.value instanceof Expr.Attrs second) {
      AttrBindings into = first.definitions();
      for (Fixed inner : second.definitions().fixed) {
        List<Expr.AttrName> innerPath = new ArrayList<>(path);
        innerPath.add(new Expr.AttrName(inner.name, null));
        into.merge(innerPath, inner);
      }
      into.computed.addAll(second.definitions().computed);
      into.sources.addAll(second.definitions().sources);
    } else {
      throw duplicate(path, definition.position, present);
    }
  }

  private void add(Fixed definition) {
    fixed.add(definition);
    if (index != null) {
      index.put(definition.name, definition);
    } else if (fixed.size() > SCAN_LIMIT) {
      index = new HashMap<>();
      for (Fixed each : fixed) {
        index.put(each.name, each);
      }
    }
  }

  private static NixError duplicate(List<Expr.AttrName> path, Position position, Fixed present) {
    return NixError.syntax(
        "attribute '" + ExprPrinter.show(path) + "' already defined at " + present.position,
        position);
  }
}
