package org.graupel.lang.nodes;

import static java.util.Objects.requireNonNull;

import com.oracle.truffle.api.CompilerDirectives;
import com.oracle.truffle.api.CompilerDirectives.CompilationFinal;
import com.oracle.truffle.api.CompilerDirectives.TruffleBoundary;
import com.oracle.truffle.api.nodes.ExplodeLoop;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.graupel.lang.runtime.Captures;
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
  /**
   * One name of the pattern.
   *
   * @param recursive whether its default captures itself or a later formal
   */
  public record Formal(Symbol name, @Nullable ThunkFactory fallback, boolean recursive) {}

  /** For each formal, its slot in sets of one shape, or -1. */
  private static final class Match {
    final Shape shape;

    @CompilationFinal(dimensions = 1)
    final int[] slots;

    Match(Shape shape, int[] slots) {
      this.shape = shape;
      this.slots = slots;
    }
  }

  private final @Nullable Symbol functionName;

  /** The slot of the argument. Those of the formals follow it. */
  private final int argument;

  private final boolean ellipsis;
  private final boolean recursive;

  @CompilationFinal(dimensions = 1)
  private final Formal[] formals;

  @Child private ExprNode body;

  /** When hot, the first shape seen, if that comes from the source. */
  @CompilationFinal private @Nullable Match known;

  @CompilationFinal private boolean learning;

  public FormalsNode(
      Position position,
      @Nullable Symbol functionName,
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
    boolean any = false;
    for (Formal formal : formals) {
      any |= formal.recursive();
    }
    this.recursive = any;
  }

  @Override
  protected void warm() {
    learning = true;
  }

  @Override
  public Object eval(Object[] frame, Captures captures) {
    Object value = Values.force(frame[argument]);
    if (!(value instanceof NixAttrs set)) {
      throw mismatch(NixType.SET, value, "the argument of a function that takes a set");
    }
    Match match = known;
    if (match != null && !set.isDeferred() && match.shape == set.shape()) {
      bind(set, match, frame, captures);
    } else {
      bind(set, null, frame, captures);
      if (learning) {
        learn(set);
      }
    }
    return body.eval(frame, captures);
  }

  @ExplodeLoop
  private void bind(NixAttrs set, @Nullable Match match, Object[] frame, Captures captures) {
    int found = 0;
    for (int i = 0; i < formals.length; i++) {
      Object cell = find(set, match, i);
      ThunkFactory fallback = formals[i].fallback();
      if (cell != null) {
        found++;
      } else if (fallback != null) {
        cell = fallback.cell(frame, captures);
      } else {
        throw missing(formals[i].name(), set);
      }
      frame[argument + 1 + i] = cell;
    }
    if (!ellipsis && match == null && found < set.size()) {
      throw unexpected(set);
    }
    for (int i = 0; recursive && i < formals.length; i++) {
      if (formals[i].recursive() && find(set, match, i) == null) {
        requireNonNull(formals[i].fallback()).recapture(frame[argument + 1 + i], frame, captures);
      }
    }
  }

  private @Nullable Object find(NixAttrs set, @Nullable Match match, int formal) {
    if (match == null) {
      return set.get(formals[formal].name());
    }
    return match.slots[formal] < 0 ? null : set.cells()[match.slots[formal]];
  }

  private void learn(NixAttrs set) {
    CompilerDirectives.transferToInterpreterAndInvalidate();
    learning = false;
    if (!set.isDeferred() && set.shape().isFromSource()) {
      known =
          new Match(
              set.shape(),
              Arrays.stream(formals)
                  .mapToInt(formal -> set.shape().slotOf(formal.name()))
                  .toArray());
    }
  }

  @TruffleBoundary
  private NixError missing(Symbol name, NixAttrs given) {
    return refusal("without required", name).hint(misspelling(name, given.shape()));
  }

  @TruffleBoundary
  private NixError unexpected(NixAttrs given) {
    Symbol extra = extras(given.shape()).getFirst();
    return refusal("with unexpected", extra)
        .hint(Suggestions.didYouMean(extra.toString(), names()));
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
            "function '"
                + Objects.toString(functionName, "anonymous lambda")
                + "' called "
                + how
                + " argument '"
                + name
                + "'")
        .at(position);
  }
}
