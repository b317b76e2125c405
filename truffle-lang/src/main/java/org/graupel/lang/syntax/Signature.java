package org.graupel.lang.syntax;

import java.util.Comparator;
import java.util.List;
import org.graupel.lang.source.Position;
import org.graupel.lang.value.Symbol;
import org.jspecify.annotations.Nullable;

/**
 * What a program can see of a function without calling it.
 *
 * @param name the attribute or variable that the function defines
 */
public record Signature(
    Position position,
    @Nullable Symbol name,
    @Nullable Symbol parameter,
    @Nullable Pattern pattern) {
  /** {@code { a, b ? 1, ... }}, in source order. */
  public record Pattern(List<Formal> formals, boolean ellipsis) {
    public List<Formal> sorted() {
      return formals.stream().sorted(Comparator.comparing(Formal::name)).toList();
    }
  }

  /** One name of a pattern. */
  public record Formal(Position position, Symbol name, boolean hasDefault) {}
}
