package org.graupel.lang.runtime;

import com.oracle.truffle.api.CompilerDirectives;
import com.oracle.truffle.api.CompilerDirectives.TruffleBoundary;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.graupel.lang.source.NixError;
import org.graupel.lang.source.Suggestions;
import org.graupel.lang.value.NixAttrs;
import org.graupel.lang.value.NixString;
import org.graupel.lang.value.StringContext;
import org.graupel.lang.value.Symbol;
import org.graupel.lang.value.WellKnownSymbols;
import org.jspecify.annotations.Nullable;

/**
 * The errors that several operations raise. Their first words are Nix's, which programs match on.
 */
public final class Errors {
  private Errors() {}

  /**
   * Deoptimises, so that Graal leaves an error path out. In the interpreter it does nothing, and so
   * does not start Truffle.
   */
  public static void leaveCompiledCode() {
    if (CompilerDirectives.inCompiledCode()) {
      CompilerDirectives.transferToInterpreter();
    }
  }

  public static NixError expected(NixType type, Object value) {
    leaveCompiledCode();
    return NixError.evaluation("expected " + type + " but found " + describe(value));
  }

  /** The type of a value and a shortened print of it. */
  public static String describe(Object value) {
    return NixType.phrase(value) + ": " + ValuePrinter.brief(value);
  }

  public static NixError missingAttribute(NixAttrs set, Symbol name) {
    leaveCompiledCode();
    return NixError.evaluation("attribute '" + name + "' missing")
        .hint(hintForMissing(name.toString(), List.of(set)));
  }

  /**
   * A hint for a missing attribute: similar names, or the explanation that a set of the bundled
   * library carries. That must be a string literal, since reporting an error must evaluate nothing.
   */
  @TruffleBoundary
  public static @Nullable String hintForMissing(String name, List<NixAttrs> sets) {
    List<Symbol> known = new ArrayList<>();
    String advice = null;
    for (NixAttrs set : sets) {
      Collections.addAll(known, set.names());
      if (set.get(WellKnownSymbols.MISSING_NAME_HINT) instanceof NixString text) {
        advice = text.toString();
      }
    }
    String similar = Suggestions.didYouMean(name, known);
    if (similar == null || advice == null) {
      return similar == null ? advice : similar;
    }
    return similar + " " + advice;
  }

  static NixError unexpectedContext(NixString string) {
    leaveCompiledCode();
    String example =
        EvalThread.current().context().show(StringContext.elements(string.context()).getFirst());
    return NixError.evaluation(
        "the string '"
            + string
            + "' is not allowed to refer to a store path (such as '"
            + example
            + "')");
  }

  public static NixError inAttribute(NixError error, NixAttrs set, int slot) {
    return error.trace(
        set.shape().position(slot), "while evaluating the attribute '{}'", set.names()[slot]);
  }

  public static NixError inElement(NixError error, int index) {
    return error.trace(null, "while evaluating list element at index {}", index);
  }

  @TruffleBoundary
  public static NixError cancelled() {
    return new NixError(NixError.Kind.CANCELLED, "the evaluation was cancelled");
  }

  public static NixError outOfMemory() {
    return new NixError(NixError.Kind.LIMIT, "the evaluation ran out of memory")
        .hint("The JVM's heap holds at most " + (Runtime.getRuntime().maxMemory() >> 20) + " MiB.");
  }

  static NixError tooManyThunks() {
    return new NixError(
            NixError.Kind.LIMIT,
            "stack overflow; more than "
                + EvalThread.MAX_NESTED_THUNKS
                + " unevaluated values wait on each other")
        .hint("Force the intermediate results, with builtins.foldl' or builtins.seq.");
  }
}
