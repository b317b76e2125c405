package org.graupel.lang.syntax;

import java.util.IdentityHashMap;
import org.jspecify.annotations.Nullable;

/**
 * Where each expression starts and ends. Only tools need this, so parsing records it on request.
 */
public final class Spans {
  /** Byte offsets; the end is exclusive. */
  public record Span(int start, int end) {}

  private final IdentityHashMap<Expr, Span> spans = new IdentityHashMap<>();

  /** Null for an expression that the parser made up, such as the {@code __sub} of {@code a - b}. */
  public @Nullable Span of(Expr expr) {
    return spans.get(expr);
  }

  /**
   * The first span stays, since later ones only add parentheses, unless a call has gained
   * arguments.
   */
  void record(Expr expr, int start, int end, boolean hasGrown) {
    if (hasGrown || !spans.containsKey(expr)) {
      spans.put(expr, new Span(start, end));
    }
  }
}
