package org.graupel.lang.nodes;

import org.graupel.lang.runtime.Closure;
import org.graupel.lang.runtime.CodeUnit;
import org.graupel.lang.runtime.FunctionTemplate;
import org.graupel.lang.runtime.Thunk;
import org.graupel.lang.runtime.Values;
import org.jspecify.annotations.Nullable;

/**
 * Makes the cell of an expression without evaluating it. It is one final class and no node, so that
 * the interpreter's most frequent step needs no virtual call.
 */
public final class ThunkFactory {
  /** A variable plus or minus a constant. */
  public record Step(int hops, int index, long addend) {}

  private final @Nullable CodeUnit body;
  private final @Nullable Object constant;
  private final int hops;
  private final int index;
  private final @Nullable FunctionTemplate lambda;
  private final @Nullable Step step;

  private ThunkFactory(
      @Nullable CodeUnit body,
      @Nullable Object constant,
      int hops,
      int index,
      @Nullable FunctionTemplate lambda,
      @Nullable Step step) {
    this.body = body;
    this.constant = constant;
    this.hops = hops;
    this.index = index;
    this.lambda = lambda;
    this.step = step;
  }

  public static ThunkFactory constant(Object value) {
    return new ThunkFactory(null, value, 0, 0, null, null);
  }

  public static ThunkFactory variable(int hops, int index) {
    return new ThunkFactory(null, null, hops, index, null, null);
  }

  /** The last two are what the body computes, if it is that simple. */
  public static ThunkFactory thunk(
      CodeUnit body, @Nullable FunctionTemplate lambda, @Nullable Step step) {
    return new ThunkFactory(body, null, 0, 0, lambda, step);
  }

  /** The code of the thunk, if there is one and it is more than a function literal. */
  @Nullable CodeUnit computation() {
    return lambda == null ? body : null;
  }

  Object cell(Object[] env) {
    if (body != null) {
      return new Thunk(body, env);
    }
    return constant != null ? constant : Environments.read(env, hops, index);
  }

  /**
   * The cell for a variable that is not {@linkplain VariableRef.Slot#isShared shared}. Nobody can
   * tell that what is cheap and cannot fail was computed at once.
   */
  Object privateCell(Object[] env) {
    if (lambda != null) {
      return new Closure(lambda, env);
    }
    // The variable may be a sibling that is not bound yet.
    Object variable = step == null ? null : Environments.read(env, step.hops(), step.index());
    if (step != null && variable != null && Values.peek(variable) instanceof Long base) {
      long sum = base + step.addend();
      if (((base ^ sum) & (step.addend() ^ sum)) >= 0) {
        return sum;
      }
    }
    return cell(env);
  }
}
