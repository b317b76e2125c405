package org.graupel.lang.nodes;

import static java.util.Objects.requireNonNull;

import java.util.function.IntPredicate;
import org.graupel.lang.runtime.Captures;
import org.graupel.lang.runtime.CodeUnit;
import org.graupel.lang.runtime.FunctionTemplate;
import org.graupel.lang.runtime.Values;
import org.jspecify.annotations.Nullable;

/**
 * Makes the cell of an expression without evaluating it. It is one final class and no node, so that
 * the interpreter's most frequent step needs no virtual call.
 */
public final class ThunkFactory {
  private final @Nullable CodeUnit code;
  private final @Nullable CapturePlan plan;

  /** Without code, the cell. With code, the function or the addend of a simple thunk. */
  private final @Nullable Object constant;

  /** The variable that is the cell, or that the addend is added to. */
  private final long access;

  private ThunkFactory(
      @Nullable CodeUnit code, @Nullable CapturePlan plan, @Nullable Object constant, long access) {
    this.code = code;
    this.plan = plan;
    this.constant = constant;
    this.access = access;
  }

  public static ThunkFactory constant(Object value) {
    return new ThunkFactory(null, null, value, VariableAccess.NOTHING);
  }

  public static ThunkFactory variable(long access) {
    return new ThunkFactory(null, null, null, access);
  }

  public static ThunkFactory thunk(CodeUnit code, CapturePlan plan) {
    return new ThunkFactory(code, plan, null, VariableAccess.NOTHING);
  }

  /** A thunk whose code makes a closure of this function. */
  public static ThunkFactory function(CodeUnit code, CapturePlan plan, FunctionTemplate function) {
    return new ThunkFactory(code, plan, function, VariableAccess.NOTHING);
  }

  /** A thunk whose code adds a constant to a variable. */
  public static ThunkFactory step(CodeUnit code, CapturePlan plan, long variable, long addend) {
    return new ThunkFactory(code, plan, addend, variable);
  }

  /** The cell, if it is always the same. */
  public @Nullable Object constant() {
    return code == null ? constant : null;
  }

  /** The slot of the frame that holds the cell, or -1. */
  public int localSlot() {
    return code == null ? VariableAccess.localSlot(access) : -1;
  }

  /** Whether it makes a thunk that copies one of the frame's slots that pass the test. */
  public boolean capturesSlot(IntPredicate test) {
    return plan != null && plan.readsSlot(test);
  }

  boolean makesThunk() {
    return code != null;
  }

  /** The code of the thunk, if there is one and it is more than a function literal. */
  @Nullable CodeUnit computation() {
    return constant instanceof FunctionTemplate ? null : code;
  }

  Object cell(Object[] frame, Captures captures) {
    if (code != null) {
      return requireNonNull(plan).thunk(code, frame, captures);
    }
    return constant != null ? constant : VariableAccess.read(access, frame, captures);
  }

  /**
   * The cell for a variable that does not escape. Nobody can tell that what is cheap and cannot
   * fail was computed at once.
   */
  Object privateCell(Object[] frame, Captures captures) {
    if (plan != null && constant != null) {
      if (constant instanceof FunctionTemplate function) {
        return plan.closure(function, frame, captures);
      }
      // The variable may be a sibling that is not bound yet, and is then null.
      Object variable = VariableAccess.read(access, frame, captures);
      if (variable != null && Values.peek(variable) instanceof Long base) {
        long addend = (Long) constant;
        long sum = base + addend;
        if (((base ^ sum) & (addend ^ sum)) >= 0) {
          return sum;
        }
      }
    }
    return cell(frame, captures);
  }

  /** Completes a cell that was made before the siblings that it captures. */
  void recapture(Object cell, Object[] frame, Captures captures) {
    if (plan != null && cell instanceof Captures made) {
      plan.refill(made, frame, captures);
    }
  }
}
