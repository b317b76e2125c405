package org.graupel.lang.nodes;

import static java.util.Objects.requireNonNull;
import static org.graupel.lang.nodes.VariableAccess.readFlat;

import com.oracle.truffle.api.CompilerDirectives.CompilationFinal;
import com.oracle.truffle.api.nodes.ExplodeLoop;
import java.util.function.IntPredicate;
import org.graupel.lang.runtime.Captures;
import org.graupel.lang.runtime.Closure;
import org.graupel.lang.runtime.CodeUnit;
import org.graupel.lang.runtime.FunctionTemplate;
import org.graupel.lang.runtime.Thunk;
import org.jspecify.annotations.Nullable;

/** Copies into a new thunk or closure what it captures. Immutable. */
public final class CapturePlan {
  private static final CapturePlan NONE = new CapturePlan();

  // Code that runs once for its file captures one frame, so most plans are one of these two.
  private static final CapturePlan OWN_FRAME = new CapturePlan(VariableAccess.FRAME);
  private static final CapturePlan FIRST_CAPTURE =
      new CapturePlan(VariableAccess.captured(0, 1, false));

  private final int first;
  private final int second;

  /** All accesses, if there are more than two. */
  @CompilationFinal(dimensions = 1)
  private final int @Nullable [] all;

  private CapturePlan(int... accesses) {
    this.first = accesses.length > 0 ? accesses[0] : VariableAccess.NOTHING;
    this.second = accesses.length > 1 ? accesses[1] : VariableAccess.NOTHING;
    this.all = accesses.length > 2 ? accesses : null;
  }

  /** The plan that reads these {@link VariableAccess}es. */
  public static CapturePlan of(int[] accesses) {
    if (accesses.length == 0) {
      return NONE;
    }
    return accesses.length > 1
        ? new CapturePlan(accesses)
        : accesses[0] == OWN_FRAME.first
            ? OWN_FRAME
            : accesses[0] == FIRST_CAPTURE.first ? FIRST_CAPTURE : new CapturePlan(accesses);
  }

  /** Whether it copies one of the frame's slots that pass the test. */
  public boolean readsSlot(IntPredicate test) {
    for (int access : all != null ? all : new int[] {first, second}) {
      int slot = VariableAccess.localSlot(access);
      if (slot >= 0 && test.test(slot)) {
        return true;
      }
    }
    return false;
  }

  Thunk thunk(CodeUnit code, Object[] frame, Captures captures) {
    Object a = readFlat(first, frame, captures);
    Object b = readFlat(second, frame, captures);
    if (all == null) {
      return new Thunk(code, a, b);
    }
    Object c = readFlat(all[2], frame, captures);
    Object d = last(all, VariableAccess.THUNK_FIELDS, frame, captures);
    return new Thunk.Wide(code, a, b, c, d);
  }

  Closure closure(FunctionTemplate template, Object[] frame, Captures captures) {
    Object a = readFlat(first, frame, captures);
    Object b =
        all == null
            ? readFlat(second, frame, captures)
            : last(all, VariableAccess.CLOSURE_FIELDS, frame, captures);
    return new Closure(template, a, b);
  }

  /** Copies again into a thunk or closure that was made before the slots it reads were bound. */
  void refill(Captures made, Object[] frame, Captures captures) {
    made.first = readFlat(first, frame, captures);
    if (all != null && made instanceof Closure) {
      fill(
          (Object[]) requireNonNull(made.second),
          all,
          VariableAccess.CLOSURE_FIELDS,
          frame,
          captures);
      return;
    }
    made.second = readFlat(second, frame, captures);
    if (all != null) {
      Thunk.Wide wide = (Thunk.Wide) made;
      wide.third = readFlat(all[2], frame, captures);
      if (all.length > VariableAccess.THUNK_FIELDS) {
        fill(
            (Object[]) requireNonNull(wide.fourth),
            all,
            VariableAccess.THUNK_FIELDS,
            frame,
            captures);
      } else {
        wide.fourth = last(all, VariableAccess.THUNK_FIELDS, frame, captures);
      }
    }
  }

  /** What goes into the last of so many fields: nothing, one capture, or an array of the rest. */
  private static @Nullable Object last(
      int[] accesses, int fields, Object[] frame, Captures captures) {
    if (accesses.length <= fields) {
      return accesses.length < fields ? null : readFlat(accesses[fields - 1], frame, captures);
    }
    @Nullable Object[] rest = new Object[accesses.length - fields + 1];
    fill(rest, accesses, fields, frame, captures);
    return rest;
  }

  @ExplodeLoop
  private static void fill(
      @Nullable Object[] rest, int[] accesses, int fields, Object[] frame, Captures captures) {
    for (int i = fields - 1; i < accesses.length; i++) {
      rest[i - fields + 1] = readFlat(accesses[i], frame, captures);
    }
  }
}
