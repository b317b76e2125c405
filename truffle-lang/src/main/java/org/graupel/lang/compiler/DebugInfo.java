package org.graupel.lang.compiler;

import java.util.List;
import java.util.Set;
import org.graupel.lang.syntax.Spans;
import org.graupel.lang.value.Symbol;
import org.jspecify.annotations.Nullable;

/**
 * What tools need to know of a compiled source. Code that has it links all its frames and computes
 * nothing ahead, so that every variable in scope can be read, in the state that Nix would have.
 */
public record DebugInfo(List<Probe> probes, List<Unit> units) {
  /** What a tool may take a probe for. */
  public enum Role {
    ROOT,
    STATEMENT,
    CALL,
    EXPRESSION,
    BREAK
  }

  /** An expression that tools can observe, and the innermost variable around it. */
  public record Probe(Spans.Span span, Set<Role> roles, @Nullable Local innermost) {}

  /** A function or thunk, which tools see as a frame. */
  public record Unit(int offset, String name, Spans.Span span) {}

  /**
   * A variable in a linked frame.
   *
   * @param name null for the set of a {@code with}
   * @param functions how many functions lie around its declaration
   */
  public record Local(
      @Nullable Symbol name, int linkDepth, int slot, int functions, @Nullable Local outer) {}
}
