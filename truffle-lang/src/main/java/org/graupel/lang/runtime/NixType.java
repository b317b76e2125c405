package org.graupel.lang.runtime;

import com.oracle.truffle.api.CompilerDirectives.TruffleBoundary;
import org.graupel.lang.value.NixAttrs;
import org.graupel.lang.value.NixList;
import org.graupel.lang.value.NixNull;
import org.graupel.lang.value.NixPath;
import org.graupel.lang.value.NixString;
import org.graupel.lang.value.Symbol;
import org.graupel.lang.value.WellKnownSymbols;
import org.jspecify.annotations.Nullable;

/** The types of values. */
@SuppressWarnings("ImmutableEnumChecker") // Names never change.
public enum NixType {
  INT(WellKnownSymbols.INT, "an integer"),
  FLOAT(WellKnownSymbols.FLOAT, "a float"),
  BOOL(WellKnownSymbols.BOOL, "a Boolean"),
  STRING(WellKnownSymbols.STRING, "a string"),
  PATH(WellKnownSymbols.PATH, "a path"),
  NULL(WellKnownSymbols.NULL, "null"),
  SET(WellKnownSymbols.SET, "a set"),
  LIST(WellKnownSymbols.LIST, "a list"),
  FUNCTION(WellKnownSymbols.LAMBDA, "a function");

  private final Symbol keyword;
  private final String phrase;

  NixType(Symbol keyword, String phrase) {
    this.keyword = keyword;
    this.phrase = phrase;
  }

  public static NixType of(Object value) {
    if (value instanceof NixString) {
      return STRING;
    } else if (value instanceof NixAttrs) {
      return SET;
    } else if (value instanceof NixList) {
      return LIST;
    } else if (value instanceof Boolean) {
      return BOOL;
    } else if (value instanceof Long) {
      return INT;
    } else if (value instanceof NixNull) {
      return NULL;
    } else if (value instanceof NixPath) {
      return PATH;
    }
    return value instanceof Double ? FLOAT : FUNCTION;
  }

  /** What {@code builtins.typeOf} calls it. */
  public Symbol keyword() {
    return keyword;
  }

  /** The type of a value in a sentence. */
  @TruffleBoundary
  public static String phrase(Object value) {
    if (value instanceof NixString string && string.context() != null) {
      return "a string with context";
    } else if (value instanceof Builtin builtin) {
      return "the built-in function '" + builtin.name() + "'";
    } else if (value instanceof PartialApplication partial
        && partial.function instanceof Builtin builtin) {
      return "the partially applied built-in function '" + builtin.name() + "'";
    }
    return of(value).phrase;
  }

  @Override
  public String toString() {
    return phrase;
  }

  /** Whether a value, if there is one, has this type. */
  public boolean holds(@Nullable Object value) {
    // No switch: partial evaluation does not see through the table that javac makes for one.
    return this == FUNCTION
        ? value != null && Values.isFunction(value)
        : this == SET
            ? value instanceof NixAttrs
            : this == STRING
                ? value instanceof NixString
                : this == INT ? value instanceof Long : value != null && of(value) == this;
  }
}
