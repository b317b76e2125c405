package org.graupel.lang.runtime;

import com.oracle.truffle.api.CompilerDirectives.TruffleBoundary;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.Set;
import java.util.function.Consumer;
import org.graupel.lang.limits.Meter;
import org.graupel.lang.source.NixError;
import org.graupel.lang.value.NixAttrs;
import org.graupel.lang.value.NixList;
import org.graupel.lang.value.NixString;
import org.graupel.lang.value.Symbol;
import org.graupel.lang.value.WellKnownSymbols;
import org.graupel.store.Bytes;
import org.jspecify.annotations.Nullable;

/** Forces cells, and checks what comes out. */
public final class Values {
  private Values() {}

  public static Object force(Object cell) {
    if (cell instanceof Thunk thunk) {
      Object value = thunk.peek();
      return value != null ? value : thunk.compute();
    }
    return cell;
  }

  /** The value if it is there, without forcing. */
  public static @Nullable Object peek(Object cell) {
    return cell instanceof Thunk thunk ? thunk.peek() : cell;
  }

  /** The value if a program that only looks would see it, as when it prints without forcing. */
  public static @Nullable Object known(Object cell) {
    ThunkCode code = cell instanceof Thunk thunk ? thunk.code() : null;
    code = code instanceof ThunkCode.Owned owned ? owned.code : code;
    Object found = code instanceof ThunkCode.LookUp lookUp ? lookUp.look((Thunk) cell) : null;
    return found != null ? found : peek(cell);
  }

  public static long integer(Object cell) {
    Object value = force(cell);
    if (value instanceof Long number) {
      return number;
    }
    throw Errors.expected(NixType.INT, value);
  }

  /** A float, or an integer as one. */
  public static double number(Object cell) {
    Object value = force(cell);
    if (value instanceof Double number) {
      return number;
    }
    if (value instanceof Long number) {
      return number.doubleValue();
    }
    throw Errors.expected(NixType.FLOAT, value);
  }

  public static boolean bool(Object cell) {
    Object value = force(cell);
    if (value instanceof Boolean bool) {
      return bool;
    }
    throw Errors.expected(NixType.BOOL, value);
  }

  public static NixString string(Object cell) {
    Object value = force(cell);
    if (value instanceof NixString string) {
      return string;
    }
    throw Errors.expected(NixType.STRING, value);
  }

  /** A string that refers to no store path. */
  public static NixString plainString(Object cell) {
    NixString string = string(cell);
    if (string.context() != null) {
      throw Errors.unexpectedContext(string);
    }
    return string;
  }

  /** A plain string as text. */
  public static String text(Object cell) {
    byte[] bytes = plainString(cell).bytes();
    Meter.charge(bytes.length);
    return Bytes.unsafeWrap(bytes).toText();
  }

  /** A plain string as an attribute name. */
  public static Symbol name(Object cell) {
    NixString string = plainString(cell);
    Symbol known = string.knownSymbol();
    return known != null ? known : intern(string);
  }

  @TruffleBoundary
  private static Symbol intern(NixString string) {
    return EvalThread.current().context().symbols().intern(string);
  }

  public static NixAttrs attrs(Object cell) {
    Object value = force(cell);
    if (value instanceof NixAttrs attrs) {
      return attrs;
    }
    throw Errors.expected(NixType.SET, value);
  }

  public static NixList list(Object cell) {
    Object value = force(cell);
    if (value instanceof NixList list) {
      return list;
    }
    throw Errors.expected(NixType.LIST, value);
  }

  /** A function, or a set with {@code __functor}. */
  public static Object callable(Object cell) {
    Object value = force(cell);
    if (isFunction(value)
        || (value instanceof NixAttrs set && set.get(WellKnownSymbols.FUNCTOR) != null)) {
      return value;
    }
    throw Errors.expected(NixType.FUNCTION, value);
  }

  /** Tests the classes, which is quicker than testing their interface. */
  public static boolean isFunction(Object value) {
    return value instanceof Closure
        || value instanceof PartialApplication
        || value instanceof Builtin;
  }

  /** The cell of an attribute that must be there. */
  public static Object attr(NixAttrs set, Symbol name) {
    Object cell = set.get(name);
    if (cell == null) {
      throw Errors.missingAttribute(set, name);
    }
    return cell;
  }

  /** A Boolean attribute, which is false where it is absent. */
  public static boolean flag(NixAttrs set, Symbol name) {
    Object cell = set.get(name);
    try {
      return cell != null && bool(cell);
    } catch (NixError e) {
      throw Errors.inAttribute(e, set, set.shape().slotOf(name));
    }
  }

  public static boolean isDerivation(NixAttrs set) {
    Object type = set.get(WellKnownSymbols.TYPE);
    return type != null
        && force(type) instanceof NixString string
        && string.sameBytes(WellKnownSymbols.DERIVATION.string());
  }

  /** Checks each of some cells in turn, as all of them are needed. */
  public static void forceEach(Object[] cells, Consumer<Object> check) {
    try (SpeculativeBatch batch = SpeculativeBatch.of(cells, Values::force)) {
      for (int i = 0; i < cells.length; i++) {
        batch.reach(i);
        check.accept(cells[i]);
      }
    }
  }

  /** Forces everything that the cell holds, in Nix's order. */
  public static void forceDeep(Object cell) {
    forceDeep(cell, Collections.newSetFromMap(new IdentityHashMap<>()), EvalThread.current());
  }

  private static void forceDeep(Object cell, Set<Object> seen, EvalThread thread) {
    thread.enter();
    Object value = force(cell);
    if (value instanceof NixAttrs set && seen.add(set)) {
      int[] order = thread.context().symbolOrder().of(set);
      try (SpeculativeBatch batch = SpeculativeBatch.of(set.cells(), order, Values::forceDeep)) {
        for (int i = 0; i < order.length; i++) {
          try {
            batch.reach(i);
            forceDeep(set.cells()[order[i]], seen, thread);
          } catch (NixError e) {
            throw Errors.inAttribute(e, set, order[i]);
          }
        }
      }
    } else if (value instanceof NixList list && seen.add(list)) {
      try (SpeculativeBatch batch = SpeculativeBatch.of(list.cells(), Values::forceDeep)) {
        for (int i = 0; i < list.size(); i++) {
          try {
            batch.reach(i);
            forceDeep(list.cells()[i], seen, thread);
          } catch (NixError e) {
            throw Errors.inElement(e, i);
          }
        }
      }
    }
    thread.leave();
  }
}
