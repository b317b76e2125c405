package org.graupel.lang.runtime;

import com.oracle.truffle.api.CompilerDirectives.TruffleBoundary;
import org.graupel.lang.limits.Meter;
import org.graupel.lang.source.NixError;
import org.graupel.lang.value.NixAttrs;
import org.graupel.lang.value.NixList;
import org.graupel.lang.value.NixPath;
import org.graupel.lang.value.NixString;
import org.graupel.lang.value.WellKnownSymbols;

/** Nix's {@code ==} and {@code <}. */
@SuppressWarnings("ReferenceEquality") // In Nix, a cell equals itself.
public final class Comparison {
  private Comparison() {}

  /** Compares two cells. A cell equals itself, even if it holds a function. */
  public static boolean equalCells(Object a, Object b) {
    Object left = Values.force(a);
    Object right = Values.force(b);
    return a == b || equal(left, right);
  }

  /** Compares two values. */
  @TruffleBoundary(transferToInterpreterOnException = false)
  public static boolean equal(Object left, Object right) {
    if (left instanceof NixString a) {
      return right instanceof NixString b && a.sameBytes(b);
    } else if (left instanceof Long a) {
      return right instanceof Long b
          ? a.equals(b)
          : right instanceof Double other && a.doubleValue() == other;
    } else if (left instanceof NixAttrs a) {
      return right instanceof NixAttrs b && equalSets(a, b);
    } else if (left instanceof NixList a) {
      return right instanceof NixList b && a.size() == b.size() && equalLists(a.cells(), b.cells());
    } else if (left instanceof Double a) {
      return right instanceof Number b && a == b.doubleValue();
    }
    return !Values.isFunction(left) && left.equals(right);
  }

  private static boolean equalLists(Object[] a, Object[] b) {
    EvalThread thread = EvalThread.current();
    thread.enter();
    int i = 0;
    while (i < a.length && equalCells(a[i], b[i])) {
      Meter.poll(i);
      i++;
    }
    thread.leave();
    return i == a.length;
  }

  private static boolean equalSets(NixAttrs a, NixAttrs b) {
    EvalThread thread = EvalThread.current();
    thread.enter();
    boolean derivations = Values.isDerivation(a) && Values.isDerivation(b);
    Object aPath = derivations ? a.get(WellKnownSymbols.OUT_PATH) : null;
    Object bPath = derivations ? b.get(WellKnownSymbols.OUT_PATH) : null;
    boolean equal =
        (aPath != null && bPath != null)
            ? equalCells(aPath, bPath)
            : (a.size() == b.size() && equalAttributes(a, b, thread.context().symbolOrder()));
    thread.leave();
    return equal;
  }

  private static boolean equalAttributes(NixAttrs a, NixAttrs b, SymbolOrder order) {
    int[] aSlots = order.of(a);
    int[] bSlots = a.names() == b.names() ? aSlots : order.of(b);
    for (int i = 0; i < aSlots.length; i++) {
      Meter.poll(i);
      if (a.names()[aSlots[i]] != b.names()[bSlots[i]]
          || !equalCells(a.cells()[aSlots[i]], b.cells()[bSlots[i]])) {
        return false;
      }
    }
    return true;
  }

  /** Orders two values. */
  @TruffleBoundary(transferToInterpreterOnException = false)
  public static boolean less(Object left, Object right) {
    if (left instanceof Long a && right instanceof Long b) {
      return a < b;
    } else if (left instanceof NixString a && right instanceof NixString b) {
      return a.compareBytes(b) < 0;
    } else if (left instanceof Number a && right instanceof Number b) {
      return a.doubleValue() < b.doubleValue();
    } else if (left instanceof NixPath a && right instanceof NixPath b) {
      return a.compareTo(b) < 0;
    } else if (left instanceof NixList a && right instanceof NixList b) {
      return lessList(a.cells(), b.cells());
    }
    String values = "values are " + ValuePrinter.brief(left) + " and " + ValuePrinter.brief(right);
    throw NixError.evaluation(
        "cannot compare "
            + NixType.phrase(left)
            + " with "
            + NixType.phrase(right)
            + "; "
            + (NixType.of(left) == NixType.of(right)
                ? "values of that type are incomparable (" + values + ")"
                : values));
  }

  private static boolean lessList(Object[] a, Object[] b) {
    for (int i = 0; i < a.length && i < b.length; i++) {
      Meter.poll(i);
      if (!equalCells(a[i], b[i])) {
        EvalThread thread = EvalThread.current();
        thread.enter();
        boolean less = less(Values.force(a[i]), Values.force(b[i]));
        thread.leave();
        return less;
      }
    }
    return a.length < b.length;
  }
}
