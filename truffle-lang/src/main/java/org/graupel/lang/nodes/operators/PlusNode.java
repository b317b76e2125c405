package org.graupel.lang.nodes.operators;

import com.oracle.truffle.api.CompilerDirectives.TruffleBoundary;
import com.oracle.truffle.api.dsl.Fallback;
import com.oracle.truffle.api.dsl.GenerateInline;
import com.oracle.truffle.api.dsl.Specialization;
import com.oracle.truffle.api.nodes.Node;
import org.graupel.lang.runtime.Arithmetic;
import org.graupel.lang.runtime.Captures;
import org.graupel.lang.runtime.Coercion;
import org.graupel.lang.runtime.ExprNode;
import org.graupel.lang.runtime.NixType;
import org.graupel.lang.source.NixError;
import org.graupel.lang.source.Position;
import org.graupel.lang.value.NixPath;
import org.graupel.lang.value.NixString;
import org.jspecify.annotations.Nullable;

/** {@code +}. The left operand decides whether it adds numbers or joins strings or paths. */
public final class PlusNode extends OperatorNode {
  /**
   * A set that has been coerced. Unlike a string, it does not copy a path on its right to the
   * store.
   */
  private record Coerced(NixString string) {}

  @Child private @Nullable Specialised specialised;

  public PlusNode(Position position, ExprNode left, ExprNode right) {
    super(position, left, right);
  }

  @Override
  protected void warm() {
    specialised = PlusNodeFactory.SpecialisedNodeGen.create();
  }

  @Override
  public Object eval(Object[] frame, Captures captures) {
    try {
      Object a = left.eval(frame, captures);
      if (!(a instanceof NixString || a instanceof Long)) {
        a = prepare(a);
      }
      Object b = right.eval(frame, captures);
      return specialised == null ? plus(a, b) : specialised.execute(a, b);
    } catch (NixError e) {
      throw e.at(position);
    }
  }

  /** Nix coerces the left operand before it evaluates the right one. */
  @TruffleBoundary
  private static Object prepare(Object a) {
    return a instanceof Double || a instanceof NixPath
        ? a
        : new Coerced(Coercion.KEEP_PATHS.apply(a));
  }

  @TruffleBoundary(transferToInterpreterOnException = false)
  private static Object plus(Object a, Object b) {
    if (a instanceof NixString string) {
      return string.concat(Coercion.INTERPOLATE.apply(b));
    } else if (a instanceof NixPath path) {
      return InterpolationNode.toPath(
          NixString.of(path.bytes()).concat(Coercion.KEEP_PATHS.apply(b)));
    } else if (a instanceof Coerced(NixString string)) {
      return string.concat(Coercion.KEEP_PATHS.apply(b));
    } else if (b instanceof Long || b instanceof Double) {
      return Arithmetic.ADD.apply(a, b);
    }
    throw NixError.evaluation("cannot add " + NixType.phrase(b) + " to " + NixType.phrase(a));
  }

  @GenerateInline(false)
  abstract static class Specialised extends Node {
    abstract Object execute(Object a, Object b);

    @Specialization
    static long integers(long a, long b) {
      return Arithmetic.ADD.ofIntegers(a, b);
    }

    @Specialization
    static double floats(double a, double b) {
      return a + b;
    }

    @Specialization
    static NixString strings(NixString a, NixString b) {
      return a.concat(b);
    }

    @Fallback
    static Object others(Object a, Object b) {
      return plus(a, b);
    }
  }
}
