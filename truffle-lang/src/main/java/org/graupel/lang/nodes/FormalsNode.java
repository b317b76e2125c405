package org.graupel.lang.nodes;

import com.oracle.truffle.api.CompilerDirectives.CompilationFinal;
import com.oracle.truffle.api.CompilerDirectives.TruffleBoundary;
import com.oracle.truffle.api.nodes.ExplodeLoop;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import org.graupel.lang.runtime.ExprNode;
import org.graupel.lang.runtime.NixType;
import org.graupel.lang.runtime.Values;
import org.graupel.lang.source.NixError;
import org.graupel.lang.source.Position;
import org.graupel.lang.source.Suggestions;
import org.graupel.lang.value.NixAttrs;
import org.graupel.lang.value.Shape;
import org.graupel.lang.value.Symbol;
import org.jspecify.annotations.Nullable;

/** The start of a function with a pattern: binds its names, then runs the body. */
public final class FormalsNode extends PositionedNode {
  /** One name of the pattern, and its place in the environment. */
  public record Formal(Symbol name, int index, @Nullable ThunkFactory fallback) {}

  /** For each formal, its slot in sets with these names, or -1. */
  private static final class Match {
    final Symbol[] names;
    final int[] slots;

    Match(Symbol[] names, int[] slots) {
      this.names = names;
      this.slots = slots;
    }
  }

  private final String functionName;
  private final int argument;
  private final boolean ellipsis;

  @CompilationFinal(dimensions = 1)
  private final Formal[] formals;

  @Child private ExprNode body;
  private @Nullable Match last;

  public FormalsNode(
      Position position,
      String functionName,
      int argument,
      Formal[] formals,
      boolean ellipsis,
      ExprNode body) {
    super(position);
    this.functionName = functionName;
    this.argument = argument;
    this.formals = formals;
    this.ellipsis = ellipsis;
    this.body = body;
  }

  @Override
  @SuppressWarnings("ReferenceEquality") // Sameness only saves work here.
  public Object eval(Object[] env) {
    Object value = Values.force(env[argument]);
    if (!(value instanceof NixAttrs set)) {
      throw mismatch(NixType.SET, value, "the argument of a function that takes a set");
    }
    Match match = last;
    bind(
        env,
        set.cells(),
        match != null && match.names == set.names() ? match.slots : match(set.shape()));
    return body.eval(env);
  }

  @ExplodeLoop
  private void bind(Object[] env, Object[] cells, int[] slots) {
    for (int i = 0; i < formals.length; i++) {
      ThunkFactory fallback = formals[i].fallback();
      env[formals[i].index()] =
          fallback != null && slots[i] < 0 ? fallback.cell(env) : cells[slots[i]];
    }
  }

  @TruffleBoundary
  private int[] match(Shape shape) {
    int[] slots = new int[formals.length];
    int found = 0;
    for (int i = 0; i < slots.length; i++) {
      slots[i] = shape.slotOf(formals[i].name());
      if (slots[i] >= 0) {
        found++;
      } else if (formals[i].fallback() == null) {
        throw refusal("without required", formals[i].name())
            .hint(misspelling(formals[i].name(), shape));
      }
    }
    if (!ellipsis && found < shape.size()) {
      Symbol extra = extras(shape).getFirst();
      throw refusal("with unexpected", extra)
          .hint(Suggestions.didYouMean(extra.toString(), names()));
    }
    last = new Match(shape.names(), slots);
    return slots;
  }

  private @Nullable String misspelling(Symbol wanted, Shape given) {
    for (Symbol extra : extras(given)) {
      String suggestion = Suggestions.didYouMean(extra.toString(), List.of(wanted));
      if (suggestion != null) {
        return "The call passes '" + extra + "'. " + suggestion;
      }
    }
    return null;
  }

  private List<Symbol> names() {
    return Arrays.stream(formals).map(Formal::name).toList();
  }

  private List<Symbol> extras(Shape given) {
    Set<Symbol> wanted = Set.copyOf(names());
    return Arrays.stream(given.names()).filter(name -> !wanted.contains(name)).toList();
  }

  private NixError refusal(String how, Symbol name) {
    return NixError.evaluation(
            "function '" + functionName + "' called " + how + " argument '" + name + "'")
        .at(position);
  }
}
