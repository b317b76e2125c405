package org.graupel.lang.runtime;

import com.oracle.truffle.api.CompilerDirectives.TruffleBoundary;
import java.util.Arrays;
import org.graupel.lang.format.FloatFormats;
import org.graupel.lang.source.NixError;
import org.graupel.lang.value.NixAttrs;
import org.graupel.lang.value.NixList;
import org.graupel.lang.value.NixPath;
import org.graupel.lang.value.NixString;
import org.graupel.lang.value.StringContext;
import org.graupel.lang.value.WellKnownSymbols;
import org.jspecify.annotations.Nullable;

/** The ways in which Nix turns a value into a string. */
public enum Coercion {
  /** As in {@code "${…}"}: a path is copied to the store. */
  INTERPOLATE(true, false),
  /** A path stays as it is. */
  KEEP_PATHS(false, false),
  /** {@code toString}: numbers, Booleans, null and lists are taken too. */
  TO_STRING(false, true),
  /** A derivation's attribute: everything is taken, and a path is copied. */
  ENVIRONMENT(true, true);

  private final boolean copiesPaths;
  private final boolean lenient;

  Coercion(boolean copiesPaths, boolean lenient) {
    this.copiesPaths = copiesPaths;
    this.lenient = lenient;
  }

  public NixString apply(Object cell) {
    Object value = Values.force(cell);
    return value instanceof NixString string ? string : convert(value);
  }

  @TruffleBoundary(transferToInterpreterOnException = false)
  private NixString convert(Object value) {
    if (value instanceof NixAttrs set) {
      return ofSet(set);
    } else if (value instanceof NixPath path) {
      return copiesPaths
          ? EvalThread.current().context().copyToStore(path)
          : NixString.of(path.bytes());
    } else if (!lenient || Values.isFunction(value)) {
      throw refusal(value);
    } else if (value instanceof NixList list) {
      return ofList(list.cells());
    } else if (value instanceof Long number) {
      return NixString.of(Long.toString(number));
    } else if (value instanceof Double number) {
      return NixString.of(FloatFormats.fixed(number));
    }
    return (value.equals(true) ? WellKnownSymbols.ONE : WellKnownSymbols.EMPTY).string();
  }

  private NixString ofSet(NixAttrs set) {
    EvalThread thread = EvalThread.current();
    thread.enter();
    Object inner = customString(set);
    inner = inner != null ? inner : set.get(WellKnownSymbols.OUT_PATH);
    if (inner == null) {
      throw refusal(set);
    }
    NixString string = apply(inner);
    thread.leave();
    return string;
  }

  /** What the set's {@code __toString} returns, or null if it has none. */
  public static @Nullable Object customString(NixAttrs set) {
    Object function = set.get(WellKnownSymbols.TO_STRING);
    return function == null ? null : Calls.call(Values.force(function), Thunk.cell(set));
  }

  private NixString ofList(Object[] cells) {
    if (cells.length == 0) {
      return WellKnownSymbols.EMPTY.string();
    }
    EvalThread thread = EvalThread.current();
    thread.enter();
    NixString[] parts = new NixString[NixList.checkedSize(cells.length)];
    int count = 0;
    try (SpeculativeBatch batch = offer(cells)) {
      for (int i = 0; i < cells.length; i++) {
        batch.reach(i);
        Object element = Values.force(cells[i]);
        // No space follows an empty list.
        if (i == cells.length - 1 || !(element instanceof NixList list && list.size() == 0)) {
          parts[count++] = apply(element);
        }
      }
    }
    thread.leave();
    return NixString.join(
        count == parts.length ? parts : Arrays.copyOf(parts, count),
        WellKnownSymbols.SPACE.string());
  }

  /** Offers cells that are all about to be coerced. Whoever helps copies no path. */
  public SpeculativeBatch offer(Object[] cells) {
    return SpeculativeBatch.of(cells, lenient ? Coercion::prepareAny : Coercion::prepareString);
  }

  private static void prepareAny(Object cell) {
    TO_STRING.apply(cell);
  }

  private static void prepareString(Object cell) {
    KEEP_PATHS.apply(cell);
  }

  private NixError refusal(Object value) {
    boolean convertible =
        !lenient
            && (value instanceof Number || value instanceof Boolean || value instanceof NixList);
    return NixError.evaluation(
            "cannot coerce " + NixType.phrase(value) + " to a string: " + ValuePrinter.brief(value))
        .hint(convertible ? "Convert it with toString." : null);
  }

  /** A path, and the store objects that must exist before it can be read. */
  public record Location(NixPath path, @Nullable StringContext context) {}

  /** A path, or anything that gives the text of an absolute one. */
  public static Location toPath(Object cell) {
    Object value = Values.force(cell);
    if (value instanceof NixPath path) {
      return new Location(path, null);
    }
    Object custom = value instanceof NixAttrs set ? customString(set) : null;
    if (custom != null) {
      EvalThread thread = EvalThread.current();
      thread.enter();
      Location location = toPath(custom);
      thread.leave();
      return location;
    }
    NixString string = KEEP_PATHS.apply(value);
    if (string.length() == 0 || string.bytes()[0] != '/') {
      throw NixError.evaluation("string '" + string + "' doesn't represent an absolute path");
    }
    return new Location(NixPath.of(string.bytes()), string.context());
  }
}
