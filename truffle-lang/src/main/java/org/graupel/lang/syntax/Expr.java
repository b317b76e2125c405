package org.graupel.lang.syntax;

import java.util.ArrayList;
import java.util.List;
import org.graupel.lang.source.Position;
import org.graupel.lang.value.Symbol;
import org.jspecify.annotations.Nullable;

/** A syntax tree. It lives only until its source has been compiled. */
public sealed interface Expr {
  Position position();

  /** A number, or a string or path without interpolation. */
  record Literal(Position position, Object value) implements Expr {}

  /** {@code __curPos}. */
  record CurrentPosition(Position position) implements Expr {}

  /** A use of a name. */
  record Var(Position position, Symbol name) implements Expr {}

  /** One step of an attribute path: a fixed name or a computed one. */
  record AttrName(@Nullable Symbol fixed, @Nullable Expr computed) {}

  record Select(Position position, Expr set, List<AttrName> path, @Nullable Expr fallback)
      implements Expr {}

  record HasAttr(Position position, Expr set, List<AttrName> path) implements Expr {}

  record Attrs(Position position, boolean recursive, AttrBindings definitions) implements Expr {}

  record ListOf(Position position, List<Expr> elements) implements Expr {}

  record Let(Position position, AttrBindings definitions, Expr body) implements Expr {}

  record With(Position position, Expr set, Expr body) implements Expr {}

  record If(Position position, Expr condition, Expr then, Expr otherwise) implements Expr {}

  record Assert(Position position, Expr condition, Expr body) implements Expr {}

  record Not(Position position, Expr operand) implements Expr {}

  /** The operators that Nix does not turn into calls. */
  enum Operator {
    EQUAL("=="),
    NOT_EQUAL("!="),
    AND("&&"),
    OR("||"),
    IMPLIES("->"),
    UPDATE("//"),
    CONCAT("++"),
    PLUS("+");

    final String spelling;

    Operator(String spelling) {
      this.spelling = spelling;
    }
  }

  record Binary(Position position, Operator operator, Expr left, Expr right) implements Expr {}

  /** A string or path with {@code ${…}} in it. A path's first part is its start, as a string. */
  record Interpolation(Position position, boolean isPath, List<Part> parts) implements Expr {}

  record Part(Position position, Expr value) {}

  record Call(Position position, Expr function, List<Expr> arguments) implements Expr {}

  /** A function of one argument, which has a name, a pattern, or both. */
  final class Function implements Expr {
    private final Position position;
    private final @Nullable Symbol parameter;
    private final @Nullable Pattern pattern;
    private final Expr body;

    @Nullable Symbol name;

    Function(Position position, @Nullable Symbol parameter, @Nullable Pattern pattern, Expr body) {
      this.position = position;
      this.parameter = parameter;
      this.pattern = pattern;
      this.body = body;
    }

    @Override
    public Position position() {
      return position;
    }

    public @Nullable Symbol parameter() {
      return parameter;
    }

    public @Nullable Pattern pattern() {
      return pattern;
    }

    public Expr body() {
      return body;
    }

    /** The name of the attribute or variable that it defines. */
    public @Nullable Symbol name() {
      return name;
    }

    /**
     * This function and those that it returns at once, as in {@code a: b: …}. They share one frame.
     * A pattern ends the chain, because matching it can fail.
     */
    public List<Function> chain() {
      List<Function> chain = new ArrayList<>(2);
      chain.add(this);
      while (chain.size() < Byte.SIZE
          && chain.getLast().pattern == null
          && chain.getLast().body instanceof Function next) {
        chain.add(next);
      }
      return chain;
    }
  }

  /** {@code { a, b ? 1, ... }}, in source order. */
  record Pattern(List<Formal> formals, boolean ellipsis) {
    public List<Formal> sorted() {
      List<Formal> sorted = new ArrayList<>(formals);
      sorted.sort(null);
      return sorted;
    }
  }

  record Formal(Position position, Symbol name, @Nullable Expr fallback)
      implements Comparable<Formal> {
    @Override
    public int compareTo(Formal other) {
      return name.compareTo(other.name);
    }
  }
}
